/* The processes below this one, as /proc shows them. */
#pragma once

#include "system.h"

/* With this, a process that has left our session is not signalled, and does not count. */
void tree_keep_to_session(bool only);
bool tree_populated(void);
bool tree_contains(pid_t pid);
/* Returns a pidfd if the process is below us, so that its pid cannot come to mean another. Otherwise -1 with
 * ESRCH, or with another error where there are no pidfds. */
int tree_pin(pid_t pid);
void tree_signal_one(pid_t pid, int signal);
void tree_signal(int signal, const pid_t *spared, size_t spared_count);
/* Kills a process and all below it. Only for a subreaper, which inherits what they leave. */
void tree_kill_branch(pid_t pid);
/* The wait status of another process's child, which /proc shows only until it is reaped. Otherwise -1. */
int tree_zombie_status(pid_t pid);
