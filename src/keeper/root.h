/* The root keeper: reaps orphans, keeps the daemon alive, and relays between it and the unit keepers. */
#pragma once

#include "frame.h"

int run_root(char **daemon_command);

/* A descriptor in the root keeper's event loop. */
typedef struct Watch {
  int fd;
  uint32_t interest;
  void (*ready)(struct Watch *watch, uint32_t events);
} Watch;

/* Sets the epoll events to wait for. With none, not even a hang-up is reported. */
void watch_for(Watch *watch, uint32_t interest);
void watch_close(Watch *watch);
void handle_request(Fields request, void *unused);
/* Undoes, in a child, the root keeper's raising of its own descriptor limit. */
void restore_descriptor_limit(void);
