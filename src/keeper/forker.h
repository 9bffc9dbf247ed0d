/* Unit keepers are forked from a process that does nothing else. Forked from the root keeper, each would copy a
 * descriptor for every other unit, and keep its own version of the root keeper's busy heap. */
#pragma once

#include "system.h"

/* Has a keeper forked, as our child, with `link_fd`. If that fails later, the descriptor is just closed. */
bool forker_request(const char *unit, int link_fd);
void forker_start(void);
void forker_notice_exit(pid_t pid);
void forker_stop(void);
