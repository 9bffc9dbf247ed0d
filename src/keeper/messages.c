#include "messages.h"

#include <stddef.h>

socklen_t unix_address(struct sockaddr_un *address, const char *name) {
  size_t length = strlen(name);
  if (length < 2 || length >= sizeof address->sun_path) return 0;
  *address = (struct sockaddr_un){.sun_family = AF_UNIX};
  memcpy(address->sun_path, name, length);
  if (*name == '@') address->sun_path[0] = '\0';
  return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
}

bool send_with(int fd, const char *text, size_t size, int type, const void *extra, size_t extra_size) {
  union {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(sizeof(struct ucred))];
  } control = {.header = {.cmsg_len = CMSG_LEN(extra_size), .cmsg_level = SOL_SOCKET, .cmsg_type = type}};
  memcpy(CMSG_DATA(&control.header), extra, extra_size);
  struct iovec data = {(char *)text, size};
  struct msghdr message = {
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = CMSG_SPACE(extra_size)};
  return sendmsg(fd, &message, MSG_NOSIGNAL) >= 0;
}

int bind_datagram_socket(const char *name) {
  struct sockaddr_un address;
  socklen_t length = unix_address(&address, name);
  int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_PASSCRED, &(int){1}, sizeof(int)) < 0 ||
      bind(fd, (struct sockaddr *)&address, length) < 0)
    die("open a datagram socket");
  return fd;
}

ssize_t receive_with(int fd, void *text, size_t capacity, struct ucred *sender, int *passed) {
  union {
    struct cmsghdr alignment;
    char bytes[CMSG_SPACE(sizeof(struct ucred)) + CMSG_LEN(sizeof(int))];
  } control;
  struct iovec data = {text, capacity};
  /* After the credentials there is room for exactly one descriptor, and the kernel closes any others. */
  struct msghdr message = {
      .msg_iov = &data, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control.bytes};
  *sender = (struct ucred){.uid = (uid_t)-1};
  *passed = -1;
  ssize_t size = recvmsg(fd, &message, MSG_CMSG_CLOEXEC);
  if (size < 0) return size;
  for (struct cmsghdr *part = CMSG_FIRSTHDR(&message); part; part = CMSG_NXTHDR(&message, part)) {
    if (part->cmsg_type == SCM_CREDENTIALS) memcpy(sender, CMSG_DATA(part), sizeof *sender);
    if (part->cmsg_type == SCM_RIGHTS) memcpy(passed, CMSG_DATA(part), sizeof *passed);
  }
  return size;
}
