/* Descriptors that a service has sent, or that wait for one. Each is held under a number until the daemon says to close
 * it. */
#pragma once

#include "frame.h"

/* Takes `fd`, and appends two fields: its number, and that of the oldest one held for the same open file. */
void held_add(int fd, Buffer *fields);
/* Takes `fd`, and returns its number. */
int64_t held_keep(int fd);
int held_descriptor(int64_t number);
/* Asks that these be closed, and reported, when their other end hangs up. */
void held_watch(Fields request);
/* Each asks for one report: that a descriptor is readable, or of the next connection to it, which is then held. */
void held_await(Fields request);
void held_accept(Fields request);
void held_close(Fields request);
void held_wait(void);
