/* The processes that the daemon knows by an id of its choosing. An id is never reused, as a pid may be. */
#pragma once

#include "frame.h"

/* Records a spawn request. A negative pid means that nothing was forked. */
void processes_spawned(int64_t id, pid_t pid);
void processes_adopt(Fields request);
void processes_signal(Fields request);
void processes_reap(void);
void processes_wait(void);
/* The id that a pid goes by: 0 for another process of the tree, and -1 for one outside it. */
int64_t processes_identify(pid_t pid);
