#include "listeners.h"

#include "held.h"
#include "unit.h"

#include <sys/socket.h>
#include <sys/stat.h>

/* Addresses and file contents travel as hex, since the daemon saves its requests as text. */
static size_t next_hex(Fields *request, char **bytes) {
  size_t size;
  char *text = *bytes = next_bytes(request, &size);
  for (size_t i = 0; i < size / 2; i++) text[i] = (char)strtol((char[]){text[2 * i], text[2 * i + 1], 0}, NULL, 16);
  return size / 2;
}

static void report(int fd, bool ready) {
  int error = ready ? 0 : errno;
  if (!ready && fd >= 0) close(fd);
  frame_write(&events, "sli", "held", ready ? held_keep(fd) : 0, error);
}

void listeners_open_socket(Fields request) {
  int domain = (int)next_number(&request), type = (int)next_number(&request), protocol = (int)next_number(&request);
  char *bytes;
  struct sockaddr_storage address = {0};
  size_t length = next_hex(&request, &bytes);
  if (length > sizeof address) length = sizeof address;
  memcpy(&address, bytes, length);
  int backlog = (int)next_number(&request);
  mode_t mask = umask((mode_t)next_number(&request));

  int fd = socket(domain, type | SOCK_CLOEXEC | SOCK_NONBLOCK, protocol);
  bool ready = fd >= 0;
  while (ready && request.size) {
    int level = (int)next_number(&request), name = (int)next_number(&request);
    size_t size = next_hex(&request, &bytes);
    ready = setsockopt(fd, level, name, bytes, (socklen_t)size) == 0;
  }
  ready = ready && bind(fd, (struct sockaddr *)&address, (socklen_t)length) == 0;
  ready = ready && (backlog < 0 || listen(fd, backlog) == 0);
  umask(mask);
  report(fd, ready);
}

void listeners_open_file(Fields request) {
  const char *path = next_text(&request);
  int flags = next_number(&request) ? O_RDWR : O_RDONLY, fifo_mode = (int)next_number(&request);
  mode_t mask = umask(0);
  bool ready = fifo_mode < 0 || mkfifo(path, (mode_t)fifo_mode) == 0 || errno == EEXIST;
  umask(mask);
  int fd = ready ? open(path, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK | O_NOFOLLOW) : -1;
  struct stat status;
  ready = fd >= 0 && fstat(fd, &status) == 0;
  if (ready && fifo_mode >= 0 && !(ready = S_ISFIFO(status.st_mode))) errno = EEXIST;
  while (ready && request.size) {
    char *bytes;
    size_t size = next_hex(&request, &bytes);
    ready = write_all(fd, bytes, size) == size;
  }
  report(fd, ready);
}
