#include "daemon.h"

#include "backlog.h"
#include "forker.h"
#include "links.h"
#include "root.h"

#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/wait.h>

enum { PROTOCOL_VERSION = 1, CONNECTION_FD = 3, REQUEST_ROOM = 4 * 1024 * 1024 };
enum { FIRST_DELAY_MS = 25, LONGEST_DELAY_MS = 1000, SETTLED_AFTER_MS = 1500 };

static void on_connection(Watch *watch, uint32_t events);

static Watch connection = {.fd = -1, .ready = on_connection};
static Buffer inbox, outbox;
static pid_t daemon_pid;
static int attachments, last_wait_status;
static bool replacing;
static int64_t started_at, start_due, delay;

static void disconnect(void) {
  if (connection.fd < 0) return;
  watch_close(&connection);
  backlog_deliver_to(NULL);
  buffer_clear(&inbox);
  buffer_clear(&outbox);
}

static void on_connection(Watch *watch, uint32_t events) {
  if (events == EPOLLOUT) return;
  if (buffer_read(&inbox, watch->fd) && frame_each(&inbox, handle_request, NULL)) return;
  disconnect();
}

static void schedule_start(void) {
  int64_t now = monotonic_ms();
  if (now - started_at >= SETTLED_AFTER_MS) delay = 0;
  start_due = now + delay;
  delay = delay ? delay * 2 : FIRST_DELAY_MS;
  if (delay > LONGEST_DELAY_MS) delay = LONGEST_DELAY_MS;
}

static _Noreturn void become_daemon(char **command, int fd) {
  /* Ctrl-C then reaches the root keeper alone, which reports it as an event. */
  setsid();
  dup2(fd, CONNECTION_FD);
  fcntl(CONNECTION_FD, F_SETFD, 0);
  close_from(CONNECTION_FD + 1);
  unblock_signals();
  execvp(command[0], command);
  die("run node (tend needs Node.js 20.19 or later on PATH)");
}

static bool start(char **command) {
  int pair[2];
  started_at = monotonic_ms();
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, pair) < 0) return false;
  /* The daemon writes only between its bursts of work. What fits here keeps the keepers busy meanwhile. */
  setsockopt(pair[1], SOL_SOCKET, SO_SNDBUF, &(int){REQUEST_ROOM}, sizeof(int));
  pid_t pid = fork();
  if (pid == 0) become_daemon(command, pair[1]);
  close(pair[1]);
  if (pid < 0) {
    close(pair[0]);
    return false;
  }
  daemon_pid = pid;
  connection.fd = pair[0];
  return true;
}

int daemon_keep_running(char **command) {
  if (daemon_pid) return -1;
  if (monotonic_ms() >= start_due) {
    if (start(command)) return -1;
    if (!attachments) die("start the daemon");
    schedule_start();
  }
  int64_t wait = start_due - monotonic_ms();
  return wait > 0 ? (int)wait : 0;
}

void daemon_attach(int lock_error) {
  Buffer units = {0};
  links_list(&units);
  frame_write(&outbox, "issiiiilf", 0, "", "attached", PROTOCOL_VERSION, lock_error, attachments, last_wait_status,
              backlog_last_request(), (Fields){units.memory, units.size});
  buffer_clear(&units);
  if (lock_error) return;
  attachments++;
  backlog_deliver_to(&outbox);
}

void daemon_flush(void) {
  if (connection.fd < 0) return;
  if (!buffer_send(&outbox, connection.fd)) buffer_clear(&outbox);
  watch_for(&connection, outbox.size ? EPOLLIN | EPOLLOUT : EPOLLIN);
}

void daemon_notice_exit(pid_t pid, int wait_status) {
  if (pid != daemon_pid) return;
  daemon_pid = 0;
  while (connection.fd >= 0) {
    shutdown(connection.fd, SHUT_RD);
    on_connection(&connection, EPOLLIN);
  }
  /* A daemon that ends by itself before there is anything to keep has printed its help or refused to start. */
  if (!attachments && !(WIFSIGNALED(wait_status) && WTERMSIG(wait_status) == SIGKILL)) {
    forker_stop();
    _exit(WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : 128 + WTERMSIG(wait_status));
  }
  last_wait_status = replacing ? 0 : wait_status;
  if (replacing) delay = 0;
  replacing = false;
  schedule_start();
}

void daemon_replace(void) { replacing = daemon_pid && kill(daemon_pid, SIGKILL) == 0; }

void daemon_kill(void) {
  if (daemon_pid && kill(daemon_pid, SIGKILL) == 0) waitpid(daemon_pid, NULL, 0);
}
