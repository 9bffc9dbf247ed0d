/* What makes the daemon's death harmless: events are kept until it has recorded them, and requests run once. */
#pragma once

#include "frame.h"

/* Numbers an event and keeps it. Returns its number. */
int64_t backlog_add(const char *unit, Fields event);
/* The same for a buffer that holds one frame, which it clears. */
void backlog_add_frame(const char *unit, Buffer *frame);
void backlog_acknowledge(int64_t number);
int64_t backlog_acknowledged(void);
/* Queues every event that is still kept for a new daemon, and from then on each new one. NULL stops that. */
void backlog_deliver_to(Buffer *outbox);

/* False for a request that has run before. Requests numbered 0 are safe to repeat, and always run. */
bool backlog_admit_request(int64_t id);
int64_t backlog_last_request(void);
