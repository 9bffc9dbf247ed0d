#include "frame.h"

#include <endian.h>
#include <inttypes.h>
#include <stdarg.h>

static size_t read_size(const char *data) {
  uint32_t size;
  memcpy(&size, data, sizeof size);
  return le32toh(size);
}

static void write_size(char *data, size_t size) {
  uint32_t encoded = htole32((uint32_t)size);
  memcpy(data, &encoded, sizeof encoded);
}

static bool well_formed(Fields fields) {
  while (fields.size) {
    if (fields.size <= FRAME_HEADER) return false;
    size_t size = read_size(fields.data);
    if (size >= fields.size - FRAME_HEADER || fields.data[FRAME_HEADER + size] != '\0') return false;
    next_text(&fields);
  }
  return true;
}

FrameStatus frame_peek(const Buffer *buffer, Fields *fields) {
  if (buffer->size < FRAME_HEADER) return FRAME_INCOMPLETE;
  size_t size = read_size(buffer_data(buffer));
  if (size > FRAME_LIMIT) return FRAME_MALFORMED;
  if (size > buffer->size - FRAME_HEADER) return FRAME_INCOMPLETE;
  *fields = (Fields){buffer_data(buffer) + FRAME_HEADER, size};
  return well_formed(*fields) ? FRAME_READY : FRAME_MALFORMED;
}

bool frame_each(Buffer *buffer, void (*handle)(Fields fields, void *owner), void *owner) {
  Fields fields;
  FrameStatus status;
  while ((status = frame_peek(buffer, &fields)) == FRAME_READY) {
    handle(fields, owner);
    buffer_consume(buffer, FRAME_HEADER + fields.size);
  }
  return status == FRAME_INCOMPLETE;
}

char *next_bytes(Fields *fields, size_t *size) {
  static char nothing[1];
  *size = 0;
  if (!fields->size) return nothing;
  *size = read_size(fields->data);
  char *bytes = fields->data + FRAME_HEADER;
  fields->data += FRAME_HEADER + *size + 1;
  fields->size -= FRAME_HEADER + *size + 1;
  return bytes;
}

char *next_text(Fields *fields) {
  size_t size;
  return next_bytes(fields, &size);
}

int64_t next_number(Fields *fields) { return strtoll(next_text(fields), NULL, 10); }

void field_write(Buffer *buffer, const void *data, size_t size) {
  char header[FRAME_HEADER];
  write_size(header, size);
  buffer_append(buffer, header, sizeof header);
  buffer_append(buffer, data, size);
  buffer_append(buffer, "", 1);
}

void frame_write(Buffer *buffer, const char *format, ...) {
  size_t offset = buffer->size;
  buffer_append(buffer, (char[FRAME_HEADER]){0}, FRAME_HEADER);
  va_list arguments;
  va_start(arguments, format);
  for (; *format; format++) {
    if (*format == 'f') {
      Fields fields = va_arg(arguments, Fields);
      buffer_append(buffer, fields.data, fields.size);
    } else if (*format == 's' || *format == 'b') {
      const char *data = va_arg(arguments, const char *);
      field_write(buffer, data, *format == 's' ? strlen(data) : va_arg(arguments, size_t));
    } else {
      char text[24];
      int64_t number = *format == 'i' ? va_arg(arguments, int) : va_arg(arguments, int64_t);
      field_write(buffer, text, (size_t)snprintf(text, sizeof text, "%" PRId64, number));
    }
  }
  va_end(arguments);
  write_size(buffer_data(buffer) + offset, buffer->size - offset - FRAME_HEADER);
}
