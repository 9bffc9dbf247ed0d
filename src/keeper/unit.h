/* A unit keeper: the subreaper above all of one unit's processes, and the holder of its descriptors. */
#pragma once

#include "frame.h"

#include <poll.h>

_Noreturn void run_unit_keeper(const char *unit, int link_fd);

/* Frames written here go to the daemon. */
extern Buffer events;

/* Adds a descriptor to the next wait. `ready` gets `key`, since what it names may be gone by then. */
void wait_for(int fd, short interest, void (*ready)(int64_t key), int64_t key);
/* Ends this turn of the loop no later than this monotonic time. */
void wait_until(int64_t time);
