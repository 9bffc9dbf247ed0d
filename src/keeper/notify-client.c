#include "notify-client.h"

#include "buffer.h"
#include "messages.h"

#include <poll.h>

enum { BARRIER_TIMEOUT_MS = 5000 };

static const char usage[] = "Usage: tend notify [--ready] [--reloading] [--stopping] [--status=TEXT] [--pid[=PID]]\n"
                            "                   [--no-block] [--booted] [NAME=VALUE...]\n\n"
                            "Sends an sd_notify message from inside a service, which needs NotifyAccess=all.\n\n"
                            "Examples:\n"
                            "  tend notify --ready --status='Listening on port 80'\n"
                            "  tend notify WATCHDOG=1\n";

/* The sender is identified by its pid, so it must stay until its message has been read. */
static void await_barrier(int fd) {
  int ends[2];
  if (pipe(ends) < 0 || !send_with(fd, "BARRIER=1", strlen("BARRIER=1"), SCM_RIGHTS, &ends[1], sizeof(int))) return;
  close(ends[1]);
  poll(&(struct pollfd){.fd = ends[0]}, 1, BARRIER_TIMEOUT_MS);
}

static void add_line(Buffer *message, const char *start, const char *rest) {
  buffer_append(message, start, strlen(start));
  buffer_append(message, rest, strlen(rest));
  buffer_append(message, "\n", 1);
}

static const char *after(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) ? NULL : text + strlen(prefix);
}

static bool add_argument(Buffer *message, const char *word) {
  char parent[16];
  snprintf(parent, sizeof parent, "%d", getppid());
  const char *status = after(word, "--status="), *pid = after(word, "--pid=");
  if (equal(word, "--pid") || (pid && (equal(pid, "auto") || equal(pid, "parent")))) pid = parent;
  const char *state = equal(word, "--ready")       ? "READY=1"
                      : equal(word, "--reloading") ? "RELOADING=1"
                      : equal(word, "--stopping")  ? "STOPPING=1"
                                                   : word;
  if (!status && !pid && (*state == '-' || !strchr(state, '='))) return false;
  add_line(message, status ? "STATUS=" : pid ? "MAINPID=" : "", status ? status : pid ? pid : state);
  return true;
}

int run_notify_client(char **arguments) {
  static Buffer message;
  bool block = true;
  for (; *arguments; arguments++) {
    if (equal(*arguments, "--booted")) return access("/run/systemd/system", F_OK) == 0 ? 0 : 1;
    if (equal(*arguments, "--help") || equal(*arguments, "-h")) return fputs(usage, stdout) < 0;
    if (equal(*arguments, "--no-block")) {
      block = false;
    } else if (equal(*arguments, "--status") && arguments[1]) {
      add_line(&message, "STATUS=", *++arguments);
    } else if (!add_argument(&message, *arguments)) {
      dprintf(STDERR_FILENO, "tend notify: \"%s\" is neither an option nor NAME=VALUE.\n%s", *arguments, usage);
      return 1;
    }
  }
  const char *name = getenv("NOTIFY_SOCKET");
  if (!message.size || !name) {
    dprintf(STDERR_FILENO, "%s",
            message.size ? "tend notify: NOTIFY_SOCKET is not set. Is NotifyAccess=all?\n" : usage);
    return 1;
  }
  struct sockaddr_un address;
  socklen_t length = unix_address(&address, name);
  int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
  if (connect(fd, (struct sockaddr *)&address, length) < 0) die("reach the socket in NOTIFY_SOCKET");
  /* With CAP_SYS_ADMIN we may speak as our parent, which is enough for NotifyAccess=main. */
  struct ucred parent = {getppid(), getuid(), getgid()}, self = {getpid(), getuid(), getgid()};
  bool run_by_keeper = getsid(0) == self.pid;
  bool sent = !run_by_keeper && send_with(fd, message.memory, message.size, SCM_CREDENTIALS, &parent, sizeof parent);
  /* Containers withhold that capability even from root, whose word for it the daemon then takes. */
  if (!sent && !run_by_keeper) add_line(&message, "X_TEND_FOR_PARENT=1", "");
  if (!sent && !send_with(fd, message.memory, message.size, SCM_CREDENTIALS, &self, sizeof self))
    die("send the message");
  if (block) await_barrier(fd);
  return 0;
}
