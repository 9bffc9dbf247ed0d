/* The unit's log: size-bounded files of CRI lines, of which this keeper is the only writer. */
#pragma once

#include "frame.h"

typedef enum { STREAM_STDOUT, STREAM_STDERR, STREAM_NOTE } Stream;

enum { LONGEST_LINE = 16 * 1024 };

void log_configure(Fields request);
/* Writes a line of the daemon's own. */
void log_note(Fields request);
/* Logs `text`, whose last line needs no newline. `unfinished` says that this line goes on in a later call. */
void log_lines(Stream stream, const char *text, size_t size, bool unfinished);
