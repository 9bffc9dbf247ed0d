/* The root keeper's Node child, which finds its end of the connection at descriptor 3. */
#pragma once

#include "system.h"

/* Starts the daemon if that is due. Returns the milliseconds until it is, or -1 while it runs. */
int daemon_keep_running(char **command);
/* Answers the daemon's first request, and begins to send it events. */
void daemon_attach(int lock_error);
void daemon_flush(void);
void daemon_notice_exit(pid_t pid, int wait_status);
/* Ends the daemon at its own wish, and starts the next without a pause. */
void daemon_replace(void);
void daemon_kill(void);
