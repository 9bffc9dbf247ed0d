/* The pipes from which a unit's output reaches its log. Each command gets its own. */
#pragma once

#include "log.h"

/* Returns the end to write to, or -1. For STREAM_NOTE, `exec_id` may name a process: closing the pipe without
 * having written a NUL then means that it has executed its program. */
int output_open(Stream stream, int64_t exec_id);
void output_wait(void);
/* Logs all that has been written so far. */
void output_drain(void);
