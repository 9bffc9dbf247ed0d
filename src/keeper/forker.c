#include "forker.h"

#include "messages.h"
#include "root.h"
#include "unit.h"

#include <sched.h>
#include <sys/syscall.h>
#include <sys/wait.h>

enum { REQUEST_FD = 3, LONGEST_NAME = 256 };

static int request_fd = -1;
static pid_t forker_pid;

/* Returns true in the new process. Emulators refuse CLONE_PARENT, and there it reaches the root keeper as an orphan. */
static bool fork_sibling(void) {
  long pid = syscall(SYS_clone, CLONE_PARENT | SIGCHLD, 0, 0, 0, 0);
  if (pid >= 0 || errno != EINVAL) return pid == 0;
  if ((pid = fork()) == 0 && fork() != 0) _exit(0);
  if (pid > 0) waitpid((pid_t)pid, NULL, 0);
  return pid == 0;
}

static _Noreturn void run_forker(int fd) {
  setpgid(0, 0);
  dup2(fd, REQUEST_FD);
  close_from(REQUEST_FD + 1);
  restore_descriptor_limit();
  set_title("tend-forker", "");
  for (;;) {
    char unit[LONGEST_NAME + 1] = {0};
    struct ucred sender;
    int link_fd;
    if (receive_with(REQUEST_FD, unit, LONGEST_NAME, &sender, &link_fd) <= 0) _exit(0);
    if (link_fd >= 0 && fork_sibling()) run_unit_keeper(unit, link_fd);
    close(link_fd);
  }
}

void forker_start(void) {
  int pair[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) < 0) return;
  pid_t pid = fork();
  if (pid == 0) run_forker(pair[1]);
  close(pair[1]);
  if (request_fd >= 0) close(request_fd);
  request_fd = pair[0];
  forker_pid = pid > 0 ? pid : 0;
}

bool forker_request(const char *unit, int link_fd) {
  if (send_with(request_fd, unit, strlen(unit), SCM_RIGHTS, &link_fd, sizeof link_fd)) return true;
  forker_start();
  return send_with(request_fd, unit, strlen(unit), SCM_RIGHTS, &link_fd, sizeof link_fd);
}

void forker_notice_exit(pid_t pid) {
  if (pid == forker_pid) forker_pid = 0;
}

void forker_stop(void) {
  if (forker_pid && kill(forker_pid, SIGKILL) == 0) waitpid(forker_pid, NULL, 0);
}
