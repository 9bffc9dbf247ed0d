/* The unit's sd_notify socket. Datagrams are reported unparsed, with their sender. */
#pragma once

#include "frame.h"

void notify_listen(Fields request);
void notify_wait(void);
void notify_drain(void);
/* While the daemon is behind, or the unit has had its share, datagrams stay in the socket, and a flooding sender
 * blocks. */
bool notify_congested(void);
