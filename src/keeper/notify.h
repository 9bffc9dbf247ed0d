/* The unit's sd_notify socket. Datagrams are reported unparsed, with their sender. */
#pragma once

#include "frame.h"

#include <sys/socket.h>
#include <sys/un.h>

void notify_listen(Fields request);
void notify_wait(void);
void notify_drain(void);
/* While the daemon is behind, datagrams stay in the socket, and a flooding sender blocks. */
bool notify_congested(void);
/* Fills in a path, or an abstract name written with "@". Returns the address's length, or 0 if it is unusable. */
socklen_t unix_address(struct sockaddr_un *address, const char *name);
