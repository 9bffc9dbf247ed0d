#include "system.h"

#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <time.h>

void die(const char *failed_action) {
  dprintf(STDERR_FILENO, "tend: cannot %s: %s\n", failed_action, strerror(errno));
  _exit(1);
}

void *resize(void *memory, size_t size) {
  memory = realloc(memory, size);
  if (!memory) die("allocate memory");
  return memory;
}

char *copy_string(const char *text) { return strcpy(resize(NULL, strlen(text) + 1), text); }

int64_t monotonic_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

size_t write_all(int fd, const void *data, size_t size) {
  size_t done = 0;
  while (done < size) {
    ssize_t written = write(fd, (const char *)data + done, size - done);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) break;
    done += (size_t)written;
  }
  return done;
}

bool read_small_file(const char *path, char *text, size_t capacity) {
  int fd = open(path, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return false;
  ssize_t size = read(fd, text, capacity - 1);
  close(fd);
  text[size > 0 ? size : 0] = '\0';
  return size > 0;
}

void set_nonblocking(int fd) { fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK); }

static size_t title_room;

void prepare_title(void) {
  char original[512] = {0};
  int fd = open("/proc/self/cmdline", O_RDONLY | O_CLOEXEC);
  ssize_t size = read(fd, original, sizeof original - 1);
  close(fd);
  if (size > 0 && equal(original, program_invocation_name)) title_room = (size_t)size;
}

void set_title(const char *name, const char *detail) {
  prctl(PR_SET_NAME, name);
  memset(program_invocation_name, 0, title_room);
  snprintf(program_invocation_name, title_room, "%s %s", name, detail);
}

void close_from(int first) {
  if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
  /* Before Linux 5.9. The descriptor limit can be a billion, but the table is only as large as it has had to be. */
  char status[4096];
  const char *line = read_small_file("/proc/self/status", status, sizeof status) ? strstr(status, "FDSize:") : NULL;
  long end = line ? atol(line + strlen("FDSize:")) : sysconf(_SC_OPEN_MAX);
  for (int fd = first; fd < end; fd++) close(fd);
}

int open_signal_fd(void) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, NULL);
  /* If our parent ignored SIGCHLD, the kernel would discard exit statuses. */
  signal(SIGCHLD, SIG_DFL);
  int fd = signalfd(-1, &all, SFD_NONBLOCK | SFD_CLOEXEC);
  if (fd < 0) die("receive signals");
  return fd;
}

void unblock_signals(void) {
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
}
