/* The wire format. A frame is a size and then fields; a field is a size, its bytes and a NUL.
 * Sizes are 32-bit little-endian, and numbers travel as decimal text. */
#pragma once

#include "buffer.h"

enum { FRAME_HEADER = 4, FRAME_LIMIT = 16 * 1024 * 1024 };

/* The fields of one frame that have not been read yet. */
typedef struct {
  char *data;
  size_t size;
} Fields;

typedef enum { FRAME_READY, FRAME_INCOMPLETE, FRAME_MALFORMED } FrameStatus;

/* Checks the frame at the front of `buffer`, which occupies FRAME_HEADER + fields->size bytes there. */
FrameStatus frame_peek(const Buffer *buffer, Fields *fields);
/* Passes each whole frame to `handle` and consumes it. Returns false at a malformed one. */
bool frame_each(Buffer *buffer, void (*handle)(Fields fields, void *owner), void *owner);

/* Past the last field these give "" and 0. */
char *next_bytes(Fields *fields, size_t *size);
char *next_text(Fields *fields);
int64_t next_number(Fields *fields);

/* Appends a frame with one field for each letter of `format`: s string, i int, l int64_t, b pointer and size_t.
 * `f` takes Fields, and copies them all. */
void frame_write(Buffer *buffer, const char *format, ...);
void field_write(Buffer *buffer, const void *data, size_t size);
