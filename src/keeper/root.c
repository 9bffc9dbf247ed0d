#include "root.h"

#include "backlog.h"
#include "daemon.h"
#include "forker.h"
#include "links.h"
#include "tree.h"

#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <sys/wait.h>

static int epoll_fd;
static struct rlimit inherited_descriptor_limit;

void watch_for(Watch *watch, uint32_t interest) {
  if (interest == watch->interest) return;
  int operation = !interest ? EPOLL_CTL_DEL : watch->interest ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
  epoll_ctl(epoll_fd, operation, watch->fd, &(struct epoll_event){.events = interest, .data.ptr = watch});
  watch->interest = interest;
}

void watch_close(Watch *watch) {
  watch_for(watch, 0);
  close(watch->fd);
  watch->fd = -1;
}

void restore_descriptor_limit(void) { setrlimit(RLIMIT_NOFILE, &inherited_descriptor_limit); }

/* The lock outlasts each daemon, so that no other can slip in while ours restarts. The file names its holder. */
static int lock(const char *path) {
  static bool held;
  if (held) return 0;
  int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0644);
  if (fd < 0) return errno;
  if (flock(fd, LOCK_EX | LOCK_NB) < 0) {
    int error = errno;
    close(fd);
    return error;
  }
  if (ftruncate(fd, 0) == 0) dprintf(fd, "%d\n", getpid());
  held = true;
  return 0;
}

static _Noreturn void finish(int status) {
  links_close_all();
  forker_stop();
  daemon_kill();
  _exit(status);
}

/* A killed unit keeper's processes become our children, so that their pids cannot be reused before we reap them. */
static void kill_orphans(Fields pids) {
  while (pids.size) {
    pid_t pid = (pid_t)next_number(&pids);
    if (tree_contains(pid)) tree_kill_branch(pid);
  }
}

void handle_request(Fields request, void *unused) {
  (void)unused;
  if (!backlog_admit_request(next_number(&request))) return;
  const char *unit = next_text(&request);
  if (*unit) {
    links_forward(unit, request);
    return;
  }
  const char *verb = next_text(&request);
  if (equal(verb, "ack")) {
    backlog_acknowledge(next_number(&request));
    links_resume();
  } else if (equal(verb, "attach")) {
    daemon_attach(lock(next_text(&request)));
  } else if (equal(verb, "kill-orphans")) {
    kill_orphans(request);
  } else if (equal(verb, "name")) {
    prctl(PR_SET_NAME, next_text(&request));
  } else if (equal(verb, "replace")) {
    daemon_replace();
  } else if (equal(verb, "exit")) {
    finish((int)next_number(&request));
  }
}

static void on_signals(Watch *watch, uint32_t events) {
  (void)events;
  struct signalfd_siginfo info;
  while (read(watch->fd, &info, sizeof info) == sizeof info) {
    if (info.ssi_signo == SIGCHLD || info.ssi_signo == SIGPIPE) continue;
    Buffer event = {0};
    frame_write(&event, "siil", "signal", (int)info.ssi_signo, (int)info.ssi_pid, monotonic_ms());
    backlog_add_frame("", &event);
  }
  int status;
  for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
    forker_notice_exit(pid);
    daemon_notice_exit(pid, status);
  }
}

/* A timer for the end of time, which the kernel cancels whenever the date is set or the machine wakes. */
static void on_clock(Watch *watch, uint32_t events) {
  timerfd_settime(watch->fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET,
                  &(struct itimerspec){.it_value.tv_sec = (time_t)INT32_MAX * 4}, NULL);
  if (!events) return;
  Buffer event = {0};
  frame_write(&event, "s", "clock-set");
  backlog_add_frame("", &event);
}

int run_root(char **daemon_command) {
  /* With a standard descriptor closed, the next one opened would be taken for it. */
  for (int fd = 0; fd <= STDERR_FILENO; fd++)
    if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) die("open /dev/null");
  prctl(PR_SET_NAME, "tend");
  prepare_title();
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  getrlimit(RLIMIT_NOFILE, &inherited_descriptor_limit);
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){inherited_descriptor_limit.rlim_max, inherited_descriptor_limit.rlim_max});

  epoll_fd = epoll_create1(EPOLL_CLOEXEC);
  if (epoll_fd < 0) die("create an event loop");
  Watch signals = {.fd = open_signal_fd(), .ready = on_signals};
  watch_for(&signals, EPOLLIN);
  Watch clock = {.fd = timerfd_create(CLOCK_REALTIME, TFD_CLOEXEC | TFD_NONBLOCK), .ready = on_clock};
  on_clock(&clock, 0);
  watch_for(&clock, EPOLLIN);

  forker_start();

  for (;;) {
    int timeout = daemon_keep_running(daemon_command);
    daemon_flush();
    /* A handler frees no watch but its own, so the rest of a batch stays valid. */
    struct epoll_event events[64];
    int count = epoll_wait(epoll_fd, events, COUNT(events), timeout);
    for (int i = 0; i < count; i++) {
      Watch *watch = events[i].data.ptr;
      if (watch->interest) watch->ready(watch, events[i].events);
    }
  }
}
