#include "tree.h"

#include "buffer.h"

#include <dirent.h>
#include <sys/syscall.h>
#include <sys/wait.h>

enum { STAT_PARENT = 4, STAT_SESSION = 6, STAT_EXIT_CODE = 52, MOST_PASSES = 32 };

typedef struct {
  pid_t *pids;
  size_t count;
} PidList;

/* Fields are numbered as in proc(5). The second is the command's name, which may hold spaces and brackets. */
static long stat_field(pid_t pid, int number) {
  char path[32], stat[1024];
  snprintf(path, sizeof path, "/proc/%d/stat", pid);
  const char *field = read_small_file(path, stat, sizeof stat) ? strrchr(stat, ')') : NULL;
  for (int i = 2; field && i < number; i++) field = strchr(field + 1, ' ');
  return field ? atol(field) : -1;
}

static pid_t parent_of(pid_t pid) { return (pid_t)stat_field(pid, STAT_PARENT); }

static bool session_only;

void tree_keep_to_session(bool only) { session_only = only; }

static bool counts(pid_t pid) { return !session_only || stat_field(pid, STAT_SESSION) == getsid(0); }

int tree_zombie_status(pid_t pid) { return (int)stat_field(pid, STAT_EXIT_CODE); }

bool tree_contains(pid_t pid) {
  pid_t self = getpid();
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    pid_t ancestor = pid > 0 ? parent_of(pid) : -1;
    if (ancestor < 0) return false;
    while (ancestor > 0 && ancestor != self) ancestor = parent_of(ancestor);
    if (ancestor >= 0) return ancestor == self;
    /* An ancestor ended as we climbed, so the process has a new line of them. */
  }
  return false;
}

int tree_pin(pid_t pid) {
  int pidfd = (int)syscall(SYS_pidfd_open, pid, 0), error = errno;
  if (!tree_contains(pid)) {
    if (pidfd >= 0) close(pidfd);
    pidfd = -1;
    error = ESRCH;
  }
  errno = error;
  return pidfd;
}

void tree_signal_one(pid_t pid, int signal) {
  if (!counts(pid)) return;
  int pidfd = tree_pin(pid);
  if (pidfd >= 0) {
    syscall(SYS_pidfd_send_signal, pidfd, signal, NULL, 0);
    close(pidfd);
  } else if (errno != ESRCH) {
    kill(pid, signal);
  }
}

static bool listed(const pid_t *pids, size_t count, pid_t pid) {
  for (size_t i = 0; i < count; i++)
    if (pids[i] == pid) return true;
  return false;
}

static void add(PidList *list, pid_t pid) {
  if (!listed(list->pids, list->count, pid)) *APPEND(list->pids, list->count) = pid;
}

static void add_children_of_thread(PidList *list, pid_t pid, pid_t thread) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/task/%d/children", pid, thread);
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return;
  Buffer text = {0};
  while (buffer_read(&text, fd)) continue;
  close(fd);
  buffer_append(&text, "", 1);
  char *rest = buffer_data(&text);
  for (pid_t child; (child = (pid_t)strtol(rest, &rest, 10)) > 0;) add(list, child);
  buffer_clear(&text);
}

/* Kernels built without CONFIG_PROC_CHILDREN have no `children` files, and there we ask every process instead. */
static void add_children(PidList *list, pid_t pid) {
  bool indexed = access("/proc/thread-self/children", F_OK) == 0;
  char threads[32];
  snprintf(threads, sizeof threads, "/proc/%d/task", pid);
  DIR *directory = opendir(indexed ? threads : "/proc");
  if (!directory) return;
  for (struct dirent *entry; (entry = readdir(directory));) {
    pid_t id = atoi(entry->d_name);
    if (id > 0 && indexed) add_children_of_thread(list, pid, id);
    if (id > 0 && !indexed && parent_of(id) == pid) add(list, id);
  }
  closedir(directory);
}

static void add_descendants(PidList *list, size_t from) {
  for (size_t i = from; i < list->count; i++) add_children(list, list->pids[i]);
}

bool tree_populated(void) {
  bool found = waitid(P_ALL, 0, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT) == 0;
  if (!found || !session_only) return found;
  PidList list = {0};
  add_children(&list, getpid());
  size_t at = 0;
  for (; at < list.count && !counts(list.pids[at]); at++) add_children(&list, list.pids[at]);
  free(list.pids);
  return at < list.count;
}

/* A walk can miss a process whose parent ends meanwhile. That one becomes our child, so we look until no new child
 * appears. What a living process forks after the walk, such as its signal handler's clean-up, is left to run. */
void tree_signal(int signal, const pid_t *spared, size_t spared_count) {
  PidList list = {0};
  size_t done = 0;
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    add_children(&list, getpid());
    add_descendants(&list, signal == SIGKILL ? 0 : done);
    if (done == list.count) break;
    for (; done < list.count; done++)
      if (!listed(spared, spared_count, list.pids[done])) tree_signal_one(list.pids[done], signal);
  }
  free(list.pids);
}

void tree_kill_branch(pid_t pid) {
  PidList list = {0};
  add(&list, pid);
  /* Stopped parents fork no more, and keep their children where the walk finds them. */
  for (size_t i = 0; i < list.count; i++) {
    tree_signal_one(list.pids[i], SIGSTOP);
    add_children(&list, list.pids[i]);
  }
  for (size_t i = 0; i < list.count; i++) tree_signal_one(list.pids[i], SIGKILL);
  free(list.pids);
}
