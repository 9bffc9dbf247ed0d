#include "notify.h"

#include "held.h"
#include "messages.h"
#include "processes.h"
#include "unit.h"

/* A datagram carries at most 253 descriptors (SCM_MAX_FD). systemd, too, drops one that is longer than PIPE_BUF. */
enum { MOST_DESCRIPTORS = 253, LONGEST_DATAGRAM = 4096, MOST_QUEUED = 1024, CONGESTED = 256 * 1024 };

/* Each datagram is an event for the daemon, so one unit gets no more than a share of its time. */
enum { ROUND_MS = 20, PER_ROUND = 16 };

static int socket_fd = -1, round_left;
static int64_t round_ends;

void notify_listen(Fields request) { socket_fd = bind_datagram_socket(next_text(&request)); }

static bool receive(void) {
  char text[LONGEST_DATAGRAM];
  union {
    struct cmsghdr alignment;
    char bytes[CMSG_SPACE(sizeof(struct ucred)) + CMSG_SPACE(MOST_DESCRIPTORS * sizeof(int))];
  } control;
  struct iovec data = {text, sizeof text};
  struct msghdr message = {
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
  ssize_t size = recvmsg(socket_fd, &message, MSG_CMSG_CLOEXEC);
  if (size < 0) return false;

  struct ucred sender = {0};
  int *fds = NULL;
  size_t fd_count = 0;
  for (struct cmsghdr *part = CMSG_FIRSTHDR(&message); part; part = CMSG_NXTHDR(&message, part)) {
    if (part->cmsg_type == SCM_CREDENTIALS) memcpy(&sender, CMSG_DATA(part), sizeof sender);
    if (part->cmsg_type == SCM_RIGHTS) {
      fds = (int *)(void *)CMSG_DATA(part);
      fd_count = (part->cmsg_len - CMSG_LEN(0)) / sizeof(int);
    }
  }

  int64_t id = processes_identify(sender.pid);
  if (id < 0 || message.msg_flags & MSG_TRUNC) {
    for (size_t i = 0; i < fd_count; i++) close(fds[i]);
    return true;
  }
  Buffer held = {0};
  for (size_t i = 0; i < fd_count; i++) held_add(fds[i], &held);
  frame_write(&events, "slibf", "notify", id, sender.pid, text, (size_t)size, (Fields){held.memory, held.size});
  buffer_clear(&held);
  return true;
}

void notify_drain(void) {
  for (int i = 0; socket_fd >= 0 && i < MOST_QUEUED && receive(); i++) continue;
}

bool notify_congested(void) { return events.size > CONGESTED || (round_left == 0 && monotonic_ms() < round_ends); }

static void on_readable(int64_t unused) {
  (void)unused;
  if (monotonic_ms() >= round_ends) {
    round_ends = monotonic_ms() + ROUND_MS;
    round_left = PER_ROUND;
  }
  while (round_left > 0 && receive()) round_left--;
}

void notify_wait(void) {
  if (socket_fd < 0 || events.size > CONGESTED) return;
  if (notify_congested())
    wait_until(round_ends);
  else
    wait_for(socket_fd, POLLIN, on_readable, 0);
}
