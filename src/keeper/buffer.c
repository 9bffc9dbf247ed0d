#include "buffer.h"

#include <sys/socket.h>

enum { READ_SIZE = 64 * 1024 };

char *buffer_reserve(Buffer *buffer, size_t size) {
  size_t needed = buffer->size + size;
  if (buffer->start + needed > buffer->capacity || !buffer->memory) {
    if (buffer->start) memmove(buffer->memory, buffer_data(buffer), buffer->size);
    buffer->start = 0;
    if (needed * 2 >= buffer->capacity) {
      buffer->capacity = needed * 2 + 64;
      buffer->memory = resize(buffer->memory, buffer->capacity);
    }
  }
  return buffer_data(buffer) + buffer->size;
}

void buffer_append(Buffer *buffer, const void *data, size_t size) {
  if (!size) return;
  memcpy(buffer_reserve(buffer, size), data, size);
  buffer->size += size;
}

void buffer_consume(Buffer *buffer, size_t size) {
  buffer->start += size;
  buffer->size -= size;
  if (!buffer->size) buffer_clear(buffer);
}

void buffer_clear(Buffer *buffer) {
  free(buffer->memory);
  *buffer = (Buffer){0};
}

bool buffer_read(Buffer *buffer, int fd) {
  static char chunk[READ_SIZE];
  ssize_t size = read(fd, chunk, sizeof chunk);
  if (size < 0) return errno == EAGAIN || errno == EINTR;
  buffer_append(buffer, chunk, (size_t)size);
  return size > 0;
}

bool buffer_send(Buffer *buffer, int fd) {
  if (!buffer->size) return true;
  ssize_t size = send(fd, buffer_data(buffer), buffer->size, MSG_NOSIGNAL);
  if (size < 0) return errno == EAGAIN || errno == EINTR;
  buffer_consume(buffer, (size_t)size);
  return true;
}
