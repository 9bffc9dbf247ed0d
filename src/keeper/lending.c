#include "lending.h"

#include "held.h"
#include "messages.h"
#include "unit.h"

static int socket_fd = -1;

static bool send_descriptor(int through, int64_t number, int fd) {
  return send_with(through, (char *)&number, sizeof number, SCM_RIGHTS, &fd, sizeof fd);
}

/* Returns the descriptor that came with a message from our own user, or -1. */
static int receive_descriptor(int through, int64_t *number) {
  struct ucred sender;
  int fd;
  receive_with(through, number, sizeof *number, &sender, &fd);
  if (fd < 0 || sender.uid == getuid()) return fd;
  close(fd);
  return -1;
}

void lending_listen(Fields request) { socket_fd = bind_datagram_socket(next_text(&request)); }

/* A request is a number and a socket for the answer, so that we never wait for a borrower. */
static void on_request(int64_t unused) {
  (void)unused;
  int64_t number = 0;
  int answer = receive_descriptor(socket_fd, &number), fd = held_descriptor(number);
  if (answer < 0) return;
  set_nonblocking(answer);
  if (fd >= 0) send_descriptor(answer, number, fd);
  close(answer);
}

void lending_wait(void) {
  if (socket_fd >= 0) wait_for(socket_fd, POLLIN, on_request, 0);
}

int lending_borrow(const char *lender, int64_t number) {
  struct sockaddr_un address;
  socklen_t length = unix_address(&address, lender);
  int pair[2], fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (fd < 0 || connect(fd, (struct sockaddr *)&address, length) < 0 ||
      socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) < 0 ||
      setsockopt(pair[0], SOL_SOCKET, SO_PASSCRED, &(int){1}, sizeof(int)) < 0 || !send_descriptor(fd, number, pair[1]))
    return -1;
  close(fd);
  close(pair[1]);
  fd = receive_descriptor(pair[0], &number);
  close(pair[0]);
  return fd;
}
