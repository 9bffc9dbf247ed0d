#include "unit.h"

#include "held.h"
#include "lending.h"
#include "listeners.h"
#include "log.h"
#include "notify.h"
#include "output.h"
#include "processes.h"
#include "spawn.h"
#include "tree.h"

#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

enum { LINK_FD = 3 };

typedef struct {
  void (*ready)(int64_t key);
  int64_t key;
} Handler;

Buffer events;
static Buffer requests, waits, handlers;
static int signal_fd, timeout;

void wait_for(int fd, short interest, void (*ready)(int64_t key), int64_t key) {
  buffer_append(&waits, &(struct pollfd){.fd = fd, .events = interest}, sizeof(struct pollfd));
  buffer_append(&handlers, &(Handler){ready, key}, sizeof(Handler));
}

void wait_until(int64_t time) {
  int64_t left = time - monotonic_ms();
  timeout = left > 0 ? (int)left : 0;
}

static void on_release(Fields request) {
  (void)request;
  output_drain();
  buffer_send(&events, LINK_FD);
  _exit(0);
}

static void on_flush(Fields request) {
  processes_reap();
  notify_drain();
  output_drain();
  frame_write(&events, "sf", "flushed", request);
}

static void on_keep_session(Fields request) { tree_keep_to_session(next_number(&request)); }

static void on_request(Fields request, void *unused) {
  static const struct {
    const char *verb;
    void (*handle)(Fields request);
  } verbs[] = {
      {"open", log_configure},
      {"note", log_note},
      {"listen", notify_listen},
      {"spawn", spawn_command},
      {"adopt", processes_adopt},
      {"signal", processes_signal},
      {"keep-session", on_keep_session},
      {"open-socket", listeners_open_socket},
      {"open-file", listeners_open_file},
      {"lend", lending_listen},
      {"watch-held", held_watch},
      {"await-held", held_await},
      {"accept-held", held_accept},
      {"close-held", held_close},
      {"flush", on_flush},
      {"release", on_release},
  };
  (void)unused;
  const char *verb = next_text(&request);
  for (size_t i = 0; i < COUNT(verbs); i++)
    if (equal(verb, verbs[i].verb)) verbs[i].handle(request);
}

/* Without the root keeper nothing can ever supervise these processes again, and a new daemon would duplicate them. */
static _Noreturn void abandon(void) {
  do tree_signal(SIGKILL, NULL, 0);
  while (tree_populated() && wait(NULL) > 0);
  output_drain();
  _exit(0);
}

static void on_link(int64_t unused) {
  (void)unused;
  if (!buffer_read(&requests, LINK_FD) || !frame_each(&requests, on_request, NULL)) abandon();
}

static void on_signal(int64_t unused) {
  (void)unused;
  struct signalfd_siginfo info;
  while (read(signal_fd, &info, sizeof info) > 0) continue;
  processes_reap();
}

void run_unit_keeper(const char *unit, int link_fd) {
  /* The terminal's signals are then for the root keeper alone, and a command can still stay in its session. */
  setpgid(0, 0);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  dup2(link_fd, LINK_FD);
  close_from(LINK_FD + 1);
  set_title("tend-keeper", unit);
  frame_write(&events, "si", "opened", getpid());
  signal_fd = open_signal_fd();

  for (;;) {
    if (!buffer_send(&events, LINK_FD)) buffer_clear(&events);
    waits.size = handlers.size = 0;
    timeout = -1;
    wait_for(LINK_FD, events.size ? POLLIN | POLLOUT : POLLIN, on_link, 0);
    wait_for(signal_fd, POLLIN, on_signal, 0);
    notify_wait();
    output_wait();
    processes_wait();
    held_wait();
    lending_wait();

    struct pollfd *fds = (void *)waits.memory;
    Handler *handler = (void *)handlers.memory;
    size_t count = waits.size / sizeof *fds;
    if (poll(fds, count, timeout) < 0) continue;
    for (size_t i = 0; i < count; i++)
      if (fds[i].revents) handler[i].ready(handler[i].key);
  }
}
