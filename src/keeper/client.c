#include "client.h"

#include "frame.h"
#include "messages.h"

#include <limits.h>
#include <poll.h>

enum { CLIENT_PROTOCOL_VERSION = 1, FIRST_USER_ARGUMENT = 2 };

static _Noreturn void run_full_client(char **command) {
  execvp(command[0], command);
  die("run node (tend needs Node.js 20.19 or later on PATH)");
}

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value ? value : "";
}

/* Only the plain cases. The full client knows every rule for finding the daemon. */
static int connect_to_daemon(char **arguments) {
  char path[PATH_MAX];
  const char *directory = variable("TEND_RUNTIME_DIR");
  bool scoped = false;
  for (; *arguments; arguments++) scoped |= !strncmp(*arguments, "--user", 6) || equal(*arguments, "--system");
  if (*directory)
    snprintf(path, sizeof path, "%s/control", directory);
  else if (geteuid() == 0 && !scoped)
    snprintf(path, sizeof path, "/run/tend/control");
  else if (*variable("XDG_RUNTIME_DIR") && geteuid() != 0 && !scoped)
    snprintf(path, sizeof path, "%s/tend/control", variable("XDG_RUNTIME_DIR"));
  else
    return -1;
  struct sockaddr_un address;
  socklen_t length = unix_address(&address, path);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  return length && connect(fd, (struct sockaddr *)&address, length) == 0 ? fd : -1;
}

static void on_reply(Fields reply, void *command) {
  const char *kind = next_text(&reply);
  if (equal(kind, "exit")) _exit((int)next_number(&reply));
  if (equal(kind, "local")) run_full_client(command);
  size_t size;
  const char *data = next_bytes(&reply, &size);
  int fd = equal(kind, "out") ? STDOUT_FILENO : STDERR_FILENO;
  for (size_t done = 0; (done += write_all(fd, data + done, size - done)) < size;) {
    if (errno != EAGAIN) _exit(1);
    poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
  }
}

int run_client(char **command) {
  char **arguments = command + FIRST_USER_ARGUMENT, directory[PATH_MAX];
  int fd = connect_to_daemon(arguments);
  if (fd < 0) run_full_client(command);

  Buffer words = {0}, request = {0}, replies = {0};
  for (; *arguments; arguments++) field_write(&words, *arguments, strlen(*arguments));
  bool colour = isatty(STDOUT_FILENO) && !*variable("NO_COLOR") && !equal(variable("TERM"), "dumb");
  frame_write(&request, "isiif", CLIENT_PROTOCOL_VERSION, getcwd(directory, sizeof directory) ? directory : "/", colour,
              isatty(STDERR_FILENO), (Fields){words.memory, words.size});
  while (request.size && buffer_send(&request, fd)) continue;
  while (buffer_read(&replies, fd) && frame_each(&replies, on_reply, command)) continue;
  dprintf(STDERR_FILENO, "tend: the daemon went away before it answered. `tend status` shows what was done.\n");
  _exit(1);
}
