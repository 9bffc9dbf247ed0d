#include "links.h"

#include "backlog.h"
#include "forker.h"
#include "root.h"

#include <sys/epoll.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <sys/wait.h>

/* One keeper may have this much waiting for the daemon, so that a flood from it cannot delay the others. */
enum { WINDOW = 32 * 1024, BUCKETS = 2039, EXIT_PATIENCE_MS = 3000 };

typedef struct Link {
  Watch watch; /* First, so that a Watch can be cast to its Link. */
  LIST_ENTRY(Link) in_bucket, in_paused;
  Buffer inbox, outbox;
  pid_t pid; /* 0 until the keeper has said. */
  bool released, paused;
  int64_t last_event;
  size_t unacknowledged;
  char unit[];
} Link;

static LIST_HEAD(Links, Link) buckets[BUCKETS], paused;

static struct Links *bucket_of(const char *unit) {
  unsigned hash = 0;
  while (*unit) hash = hash * 31 + (unsigned char)*unit++;
  return &buckets[hash % BUCKETS];
}

static Link *find(const char *unit) {
  Link *link;
  LIST_FOREACH(link, bucket_of(unit), in_bucket) {
    if (!link->released && equal(link->unit, unit)) break;
  }
  return link;
}

static void flush(Link *link) {
  if (!buffer_send(&link->outbox, link->watch.fd)) buffer_clear(&link->outbox);
  watch_for(&link->watch, (link->paused ? 0 : EPOLLIN) | (link->outbox.size ? EPOLLOUT : 0));
}

static void report(const char *unit, const char *kind, int value) {
  Buffer event = {0};
  frame_write(&event, "si", kind, value);
  backlog_add_frame(unit, &event);
}

static void on_event(Fields event, void *owner) {
  Link *link = owner;
  Fields first = event;
  if (!link->pid && equal(next_text(&first), "opened")) link->pid = (pid_t)next_number(&first);
  if (link->last_event <= backlog_acknowledged()) link->unacknowledged = 0;
  link->unacknowledged += event.size;
  link->last_event = backlog_add(link->unit, event);
}

static void end(Link *link) {
  watch_close(&link->watch);
  /* Descriptors close a moment before a dying process hands over its children. */
  if (link->pid) waitpid(link->pid, NULL, 0);
  if (!link->released) report(link->unit, "lost", link->pid ? 0 : EAGAIN);
  LIST_REMOVE(link, in_bucket);
  buffer_clear(&link->inbox);
  buffer_clear(&link->outbox);
  free(link);
}

static void on_ready(Watch *watch, uint32_t happened) {
  Link *link = (Link *)watch;
  if (happened != EPOLLOUT && !link->paused) {
    if (!buffer_read(&link->inbox, watch->fd) || !frame_each(&link->inbox, on_event, link)) {
      end(link);
      return;
    }
    link->paused = link->unacknowledged > WINDOW && link->last_event > backlog_acknowledged();
    if (link->paused) LIST_INSERT_HEAD(&paused, link, in_paused);
  }
  flush(link);
}

static Link *open_link(const char *unit) {
  int pair[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, pair) < 0) return NULL;
  bool requested = forker_request(unit, pair[1]);
  close(pair[1]);
  if (!requested) {
    close(pair[0]);
    return NULL;
  }
  Link *link = resize(NULL, sizeof *link + strlen(unit) + 1);
  *link = (Link){.watch = {.fd = pair[0], .ready = on_ready}};
  strcpy(link->unit, unit);
  LIST_INSERT_HEAD(bucket_of(unit), link, in_bucket);
  return link;
}

void links_forward(const char *unit, Fields request) {
  Fields rest = request;
  const char *verb = next_text(&rest);
  Link *link = find(unit);
  if (!link && equal(verb, "open") && !(link = open_link(unit))) report(unit, "lost", errno);
  if (!link) return;
  link->released = equal(verb, "release");
  frame_write(&link->outbox, "f", request);
  flush(link);
}

void links_resume(void) {
  for (Link *link = LIST_FIRST(&paused), *next; link; link = next) {
    next = LIST_NEXT(link, in_paused);
    if (link->last_event > backlog_acknowledged()) continue;
    LIST_REMOVE(link, in_paused);
    link->paused = false;
    flush(link);
  }
}

void links_list(Buffer *fields) {
  Link *link;
  for (size_t i = 0; i < BUCKETS; i++) {
    LIST_FOREACH(link, &buckets[i], in_bucket) {
      if (!link->released) field_write(fields, link->unit, strlen(link->unit));
    }
  }
}

void links_close_all(void) {
  Link *link;
  for (size_t i = 0; i < BUCKETS; i++) {
    LIST_FOREACH(link, &buckets[i], in_bucket) { shutdown(link->watch.fd, SHUT_WR); }
  }
  sigset_t child_exit;
  sigemptyset(&child_exit);
  sigaddset(&child_exit, SIGCHLD);
  /* A process stuck in the kernel keeps its keeper waiting, but must not keep us. */
  int64_t deadline = monotonic_ms() + EXIT_PATIENCE_MS;
  for (size_t i = 0; i < BUCKETS; i++) {
    LIST_FOREACH(link, &buckets[i], in_bucket) {
      while (link->pid && waitpid(link->pid, NULL, WNOHANG) == 0 && monotonic_ms() < deadline)
        sigtimedwait(&child_exit, NULL, &(struct timespec){.tv_nsec = 100000000});
    }
  }
}
