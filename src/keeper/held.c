#include "held.h"

#include "unit.h"

#include <inttypes.h>
#include <sys/syscall.h>

enum { KCMP_SAME_FILE = 0 };

typedef struct {
  int64_t number;
  int fd;
  bool watched;
} Held;

static Held *held;
static size_t held_count;
static int64_t last_number;

static Held *find(int64_t number) {
  for (size_t i = 0; i < held_count; i++)
    if (held[i].number == number) return &held[i];
  return NULL;
}

static void write_number(Buffer *fields, int64_t number) {
  char text[24];
  field_write(fields, text, (size_t)snprintf(text, sizeof text, "%" PRId64, number));
}

void held_add(int fd, Buffer *fields) {
  int64_t number = ++last_number, oldest = number;
  pid_t self = getpid();
  for (size_t i = 0; i < held_count; i++)
    if (held[i].number < oldest && syscall(SYS_kcmp, self, self, KCMP_SAME_FILE, fd, held[i].fd) == 0)
      oldest = held[i].number;
  *APPEND(held, held_count) = (Held){number, fd, false};
  write_number(fields, number);
  write_number(fields, oldest);
}

int held_descriptor(int64_t number) {
  Held *entry = find(number);
  return entry ? entry->fd : -1;
}

void held_watch(Fields request) {
  while (request.size) {
    Held *entry = find(next_number(&request));
    if (entry) entry->watched = true;
  }
}

static bool drop(int64_t number) {
  Held *entry = find(number);
  if (!entry) return false;
  close(entry->fd);
  *entry = held[--held_count];
  return true;
}

void held_close(Fields request) {
  while (request.size) drop(next_number(&request));
}

static void on_hangup(int64_t number) {
  if (drop(number)) frame_write(&events, "sl", "hangup", number);
}

void held_wait(void) {
  for (size_t i = 0; i < held_count; i++)
    if (held[i].watched) wait_for(held[i].fd, 0, on_hangup, held[i].number);
}
