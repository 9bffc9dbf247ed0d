#include "held.h"

#include "unit.h"

#include <inttypes.h>
#include <sys/socket.h>
#include <sys/syscall.h>

enum { KCMP_SAME_FILE = 0 };

typedef enum { UNWATCHED, FOR_HANGUP, FOR_INPUT, FOR_CONNECTION } Watching;

typedef struct {
  int64_t number;
  int fd;
  Watching watching;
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

int64_t held_keep(int fd) {
  *APPEND(held, held_count) = (Held){++last_number, fd, UNWATCHED};
  return last_number;
}

void held_add(int fd, Buffer *fields) {
  int64_t number = held_keep(fd), oldest = number;
  pid_t self = getpid();
  for (size_t i = 0; i < held_count; i++)
    if (held[i].number < oldest && syscall(SYS_kcmp, self, self, KCMP_SAME_FILE, fd, held[i].fd) == 0)
      oldest = held[i].number;
  write_number(fields, number);
  write_number(fields, oldest);
}

int held_descriptor(int64_t number) {
  Held *entry = find(number);
  return entry ? entry->fd : -1;
}

static void watch(Fields request, Watching watching) {
  while (request.size) {
    Held *entry = find(next_number(&request));
    if (entry) entry->watching = watching;
  }
}

void held_watch(Fields request) { watch(request, FOR_HANGUP); }
void held_await(Fields request) { watch(request, FOR_INPUT); }
void held_accept(Fields request) { watch(request, FOR_CONNECTION); }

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

static void on_input(int64_t number) {
  Held *entry = find(number);
  if (!entry || entry->watching == UNWATCHED) return;
  if (entry->watching == FOR_INPUT) {
    entry->watching = UNWATCHED;
    frame_write(&events, "sl", "readable", number);
    return;
  }
  struct sockaddr_storage peer;
  socklen_t length = sizeof peer;
  int fd = accept4(entry->fd, (struct sockaddr *)&peer, &length, SOCK_CLOEXEC), error = fd < 0 ? errno : 0;
  if (error == EAGAIN || error == ECONNABORTED) return;
  entry->watching = UNWATCHED;
  frame_write(&events, "slib", "accepted", error ? 0 : held_keep(fd), error, &peer, (size_t)(error ? 0 : length));
}

void held_wait(void) {
  for (size_t i = 0; i < held_count; i++) {
    if (held[i].watching == FOR_HANGUP) wait_for(held[i].fd, 0, on_hangup, held[i].number);
    if (held[i].watching > FOR_HANGUP) wait_for(held[i].fd, POLLIN, on_input, held[i].number);
  }
}
