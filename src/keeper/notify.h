/* The unit's sd_notify socket. Datagrams are reported unparsed, with their sender. */
#pragma once

#include "frame.h"

#include <sys/socket.h>
#include <sys/un.h>

void notify_listen(Fields request);
void notify_wait(void);
void notify_drain(void);
/* While the daemon is behind, or the unit has had its share, datagrams stay in the socket, and a flooding sender
 * blocks. */
bool notify_congested(void);
/* Fills in a path, or an abstract name written with "@". Returns the address's length, or 0 if it is unusable. */
socklen_t unix_address(struct sockaddr_un *address, const char *name);
/* Its datagrams come with their sender's credentials. */
int bind_datagram_socket(const char *name);
/* Sends a datagram with one descriptor, or with credentials. */
bool send_with(int fd, const char *text, size_t size, int type, const void *extra, size_t extra_size);
