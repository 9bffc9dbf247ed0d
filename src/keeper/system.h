/* Thin wrappers around libc that every part of the keeper uses. */
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Appends a zeroed element to a heap array, and evaluates to its address. */
#define APPEND(array, count)                                                                                           \
  ((array) = resize((array), ((count) + 1) * sizeof *(array)), memset(&(array)[count], 0, sizeof *(array)),            \
   &(array)[(count)++])

static inline bool equal(const char *a, const char *b) { return strcmp(a, b) == 0; }

_Noreturn void die(const char *failed_action);
void *resize(void *memory, size_t size);
char *copy_string(const char *text);
int64_t monotonic_ms(void);

/* Returns how much was written: less than `size` means that errno is set. */
size_t write_all(int fd, const void *data, size_t size);
/* Reads a small file as a string. Returns false if it is missing or empty. */
bool read_small_file(const char *path, char *text, size_t capacity);
void set_nonblocking(int fd);
/* Notes how much room the command line has, in which `set_title` can then show a process's job in `ps`. */
void prepare_title(void);
void set_title(const char *name, const char *detail);
void close_from(int first);
/* Blocks every signal, and returns a descriptor from which they can be read. */
int open_signal_fd(void);
void unblock_signals(void);
