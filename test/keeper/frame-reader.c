/* Reads streams with the keeper's frame reader, and prints what it found. No request is ever acted on.
 * Input: for each chunk a 32-bit size and its bytes, and a size of 0 after each stream.
 * Output: a line for each stream, with each frame in hexadecimal as the keeper's writer spells it again. */
#include "frame.h"

#include <sanitizer/asan_interface.h>

static void on_frame(Fields frame, void *unused) {
  (void)unused;
  Buffer fields = {0}, copy = {0};
  while (frame.size) {
    Fields same = frame;
    next_number(&same);
    size_t size;
    const char *bytes = next_bytes(&frame, &size);
    field_write(&fields, bytes, size);
  }
  if (*next_text(&frame) || next_number(&frame)) abort();
  frame_write(&copy, "f", (Fields){fields.memory, fields.size});
  for (size_t i = 0; i < copy.size; i++) printf("%02x", (unsigned char)buffer_data(&copy)[i]);
  putchar(' ');
  buffer_clear(&fields);
  buffer_clear(&copy);
}

/* A buffer has room to spare, in which the sanitizer would not notice a read past the input. */
static bool read_frames(Buffer *stream) {
  char *memory = stream->memory;
  size_t used = stream->start + stream->size, capacity = stream->capacity;
  ASAN_POISON_MEMORY_REGION(memory + used, capacity - used);
  bool sound = frame_each(stream, on_frame, NULL);
  if (stream->memory) ASAN_UNPOISON_MEMORY_REGION(memory, capacity);
  return sound;
}

int main(void) {
  Buffer stream = {0};
  bool sound = true;
  for (uint32_t size; fread(&size, sizeof size, 1, stdin) == 1;) {
    if (size) {
      stream.size += fread(buffer_reserve(&stream, size), 1, size, stdin);
      sound = sound && read_frames(&stream);
    } else {
      puts(sound ? "sound" : "malformed");
      buffer_clear(&stream);
      sound = true;
    }
  }
  return 0;
}
