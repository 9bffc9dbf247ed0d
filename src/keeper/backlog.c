#include "backlog.h"

static Buffer kept, *recipient;
static int64_t last_event, acknowledged, last_request;

int64_t backlog_add(const char *unit, Fields event) {
  size_t offset = kept.size;
  frame_write(&kept, "lsf", ++last_event, unit, event);
  if (recipient) buffer_append(recipient, buffer_data(&kept) + offset, kept.size - offset);
  return last_event;
}

void backlog_add_frame(const char *unit, Buffer *frame) {
  Fields event;
  if (frame_peek(frame, &event) == FRAME_READY) backlog_add(unit, event);
  buffer_clear(frame);
}

void backlog_acknowledge(int64_t number) {
  Fields event;
  for (; acknowledged < number && frame_peek(&kept, &event) == FRAME_READY; acknowledged++)
    buffer_consume(&kept, FRAME_HEADER + event.size);
}

int64_t backlog_acknowledged(void) { return acknowledged; }

void backlog_deliver_to(Buffer *outbox) {
  recipient = outbox;
  if (recipient && kept.size) buffer_append(recipient, buffer_data(&kept), kept.size);
}

bool backlog_admit_request(int64_t id) {
  if (id == 0) return true;
  if (id <= last_request) return false;
  last_request = id;
  return true;
}

int64_t backlog_last_request(void) { return last_request; }
