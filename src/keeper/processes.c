#include "processes.h"

#include "notify.h"
#include "output.h"
#include "tree.h"
#include "unit.h"

#include <sys/wait.h>

enum { UNKNOWN_STATUS = -1 };

typedef struct {
  int64_t id;
  pid_t pid;
  int pidfd; /* For an adopted process, which may be another's child. Otherwise -1. */
} Process;

static Process *processes;
static size_t process_count;
static int64_t last_spawn;
static bool populated;

/* A process can end between the daemon's choosing it as the main one and our hearing of that. */
static struct {
  pid_t pid;
  int status;
} recent_exits[16];
static size_t recent_count;

static Process *by_pid(pid_t pid) {
  for (size_t i = 0; i < process_count; i++)
    if (processes[i].pid == pid) return &processes[i];
  return NULL;
}

static Process *by_id(int64_t id) {
  for (size_t i = 0; i < process_count; i++)
    if (processes[i].id == id) return &processes[i];
  return NULL;
}

static void forget(Process *process) {
  if (process->pidfd >= 0) close(process->pidfd);
  *process = processes[--process_count];
}

/* `last_spawn` lets the daemon tell an empty tree from one that a request still on its way will fill. */
static void report_exit(int64_t id, pid_t pid, int status) {
  populated = tree_populated();
  output_drain();
  frame_write(&events, "sliiil", "exited", id, pid, status, populated, last_spawn);
}

void processes_spawned(int64_t id, pid_t pid) {
  last_spawn = id;
  if (pid < 0) {
    frame_write(&events, "slii", "unstarted", id, errno, populated);
    return;
  }
  populated = true;
  *APPEND(processes, process_count) = (Process){id, pid, -1};
  frame_write(&events, "sli", "started", id, pid);
}

int64_t processes_identify(pid_t pid) {
  Process *process = by_pid(pid);
  return process ? process->id : tree_contains(pid) ? 0 : -1;
}

void processes_adopt(Fields request) {
  int64_t id = next_number(&request);
  pid_t pid = (pid_t)next_number(&request);
  Process *known = by_pid(pid);
  if (known) {
    known->id = id;
    return;
  }
  int pidfd = tree_pin(pid), status = UNKNOWN_STATUS;
  if (pidfd >= 0 || errno != ESRCH) {
    *APPEND(processes, process_count) = (Process){id, pid, pidfd};
    return;
  }
  for (size_t i = 0; i < COUNT(recent_exits); i++)
    if (recent_exits[i].pid == pid) status = recent_exits[i].status;
  report_exit(id, pid, status);
}

void processes_signal(Fields request) {
  int signal = (int)next_number(&request);
  bool whole_tree = next_number(&request);
  pid_t named[8];
  size_t count = 0;
  while (request.size && count < COUNT(named)) {
    Process *process = by_id(next_number(&request));
    if (!process) continue;
    named[count++] = process->pid;
    tree_signal_one(process->pid, signal);
  }
  if (whole_tree) tree_signal(signal, named, count);
  /* Leaving the session raises no signal, so this is when we find that nobody was left. */
  processes_reap();
}

void processes_reap(void) {
  for (;;) {
    /* Datagrams are read while their sender is still a zombie, and so can still be identified. */
    siginfo_t info = {0};
    if (waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) < 0 || !info.si_pid) break;
    Process *process = by_pid(info.si_pid);
    if (process || !notify_congested()) notify_drain();
    int status;
    waitpid(info.si_pid, &status, 0);
    if (process) {
      report_exit(process->id, process->pid, status);
      forget(process);
    } else {
      size_t slot = recent_count++ % COUNT(recent_exits);
      recent_exits[slot].pid = info.si_pid;
      recent_exits[slot].status = status;
    }
  }
  if (!populated || tree_populated()) return;
  populated = false;
  output_drain();
  frame_write(&events, "sl", "empty", last_spawn);
}

static void on_adopted_exit(int64_t id) {
  processes_reap();
  Process *process = by_id(id);
  if (!process) return;
  int status = tree_zombie_status(process->pid);
  notify_drain();
  report_exit(id, process->pid, status);
  forget(process);
}

void processes_wait(void) {
  for (size_t i = 0; i < process_count; i++)
    if (processes[i].pidfd >= 0) wait_for(processes[i].pidfd, POLLIN, on_adopted_exit, processes[i].id);
}
