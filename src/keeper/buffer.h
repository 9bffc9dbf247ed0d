/* A queue of bytes. It holds no memory while empty, so that an idle keeper stays small. */
#pragma once

#include "system.h"

typedef struct {
  char *memory;
  size_t start, size, capacity;
} Buffer;

static inline char *buffer_data(const Buffer *buffer) { return buffer->memory + buffer->start; }

/* Makes room for `size` more bytes and returns where they go. The caller then adds to `buffer->size`. */
char *buffer_reserve(Buffer *buffer, size_t size);
void buffer_append(Buffer *buffer, const void *data, size_t size);
void buffer_consume(Buffer *buffer, size_t size);
void buffer_clear(Buffer *buffer);

/* Appends one read. Returns false at end of file or on an error other than "try again". */
bool buffer_read(Buffer *buffer, int fd);
/* Sends and consumes what the socket accepts. Returns false if the peer is gone. */
bool buffer_send(Buffer *buffer, int fd);
