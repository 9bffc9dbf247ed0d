/* The root keeper's connections to the unit keepers, by unit name. */
#pragma once

#include "frame.h"

/* `open` forks a keeper for the unit, and `release` forgets it. A request for a unit without one is dropped. */
void links_forward(const char *unit, Fields request);
/* Reads again from the keepers whose events the daemon has caught up with. */
void links_resume(void);
/* Writes one field for each unit that has a keeper. */
void links_list(Buffer *fields);
/* Hangs up on every keeper, and waits until each has killed its tree and gone. */
void links_close_all(void);
