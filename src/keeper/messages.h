/* Datagrams on Unix sockets, with a descriptor or credentials beside their text. */
#pragma once

#include "system.h"

#include <sys/socket.h>
#include <sys/un.h>

/* Fills in a path, or an abstract name written with "@". Returns the address's length, or 0 if it is unusable. */
socklen_t unix_address(struct sockaddr_un *address, const char *name);
/* Its datagrams come with their sender's credentials. */
int bind_datagram_socket(const char *name);
/* `type` is SCM_RIGHTS for one descriptor, or SCM_CREDENTIALS. */
bool send_with(int fd, const char *text, size_t size, int type, const void *extra, size_t extra_size);
/* `passed` is -1 if no descriptor came, and the sender's uid is -1 if no credentials did. */
ssize_t receive_with(int fd, void *text, size_t capacity, struct ucred *sender, int *passed);
