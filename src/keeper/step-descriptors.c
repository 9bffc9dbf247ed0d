#include "held.h"
#include "lending.h"
#include "steps.h"

#include <limits.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>

enum { FIRST_PASSED_FD = 3, MOST_LINKS = 32 };

static int failure_status(int target) {
  return target == STDIN_FILENO ? EXIT_STDIN : target == STDOUT_FILENO ? EXIT_STDOUT : EXIT_STDERR;
}

static void install(int fd, int target, const char *what) {
  if (fd < 0 || dup2(fd, target) < 0) step_fail(failure_status(target), "cannot open %s", what);
}

static bool trusted(const struct stat *status) { return status->st_uid == 0 || status->st_uid == geteuid(); }

/* We open with the daemon's privileges, often in a directory that the service owns. So a symbolic link is followed
 * only if no other user can have made it. `path` is overwritten. */
static int open_guarded(int directory, char *path, int flags, int links_left) {
  if (*path == '/') directory = open("/", O_PATH | O_CLOEXEC);
  path += strspn(path, "/");
  char *rest = strchrnul(path, '/');
  bool last = !*rest;
  *rest = '\0';
  const char *name = *path ? path : ".";

  int fd = openat(directory, name, O_PATH | O_NOFOLLOW | O_CLOEXEC), wanted = last ? flags : O_PATH;
  struct stat status, parent;
  if (fd >= 0 && fstat(fd, &status) == 0 && S_ISLNK(status.st_mode)) {
    char target[PATH_MAX] = {0};
    errno = links_left ? EPERM : ELOOP;
    if (!trusted(&status) || !links_left || readlinkat(fd, "", target, sizeof target - 1) < 0) return -1;
    /* Links in /proc, such as those behind /dev/stdout, lead to things that have no path. */
    bool magic = stat("/proc/self", &parent) == 0 && parent.st_dev == status.st_dev;
    fd = magic ? openat(directory, name, wanted | O_CLOEXEC) : open_guarded(directory, target, wanted, links_left - 1);
  } else if (last) {
    fd = openat(directory, name, flags | O_NOFOLLOW | O_CLOEXEC, 0666);
  }
  if (last || fd < 0) return fd;
  return open_guarded(fd, rest + 1 + strspn(rest + 1, "/"), flags, links_left);
}

void step_open(Fields *steps) {
  int target = (int)next_number(steps);
  const char *mode = next_text(steps), *path = next_text(steps);
  int flags = equal(mode, "read") ? O_RDONLY : equal(mode, "update") ? O_RDWR | O_CREAT : O_WRONLY | O_CREAT;
  if (equal(mode, "append")) flags |= O_APPEND;
  if (equal(mode, "truncate")) flags |= O_TRUNC;
  flags |= O_NOCTTY;
  bool plain = equal(path, "/dev/null");
  install(plain ? open(path, flags | O_CLOEXEC, 0666) : open_guarded(AT_FDCWD, copy_string(path), flags, MOST_LINKS),
          target, path);
}

void step_data(Fields *steps) {
  size_t size;
  const char *data = next_bytes(steps, &size);
  int fd = memfd_create("stdin", MFD_CLOEXEC);
  bool filled = fd >= 0 && write_all(fd, data, size) == size && lseek(fd, 0, SEEK_SET) == 0;
  install(filled ? fd : -1, STDIN_FILENO, "the data for standard input");
}

void step_log(Fields *steps) {
  int target = (int)next_number(steps);
  install(child_pipes.log[target == STDERR_FILENO], target, "the log");
}

void step_dup(Fields *steps) {
  int target = (int)next_number(steps);
  install((int)next_number(steps), target, "a copy of another stream");
}

void step_terminal(Fields *steps) {
  bool force = next_number(steps);
  if (ioctl(STDIN_FILENO, TIOCSCTTY, force) < 0) step_fail(EXIT_STDIN, "cannot take control of the terminal");
}

static int *borrowed;
static size_t borrowed_count;

void step_borrow(Fields *steps) {
  const char *lender = next_text(steps);
  int fd = lending_borrow(lender, next_number(steps)), nonblocking = (int)next_number(steps);
  if (fd < 0) step_fail(EXIT_FDS, "cannot get a socket, since its unit has stopped");
  ioctl(fd, FIONBIO, &nonblocking);
  *APPEND(borrowed, borrowed_count) = fd;
}

/* -1 is the first that was borrowed, -2 the second, and so on. */
static int descriptor_for(int64_t number) {
  return number < 0 && number >= -(int64_t)borrowed_count ? borrowed[-number - 1] : held_descriptor(number);
}

void step_socket(Fields *steps) { install(descriptor_for(-1), (int)next_number(steps), "the socket"); }

/* Puts the listed descriptors at 3 and up, and closes every other. The steps for 0 to 2 come before this one. */
void step_pass(Fields *steps) {
  int count = (int)next_number(steps), end = FIRST_PASSED_FD + count;
  if (count < 0 || (size_t)count > steps->size) step_fail(EXIT_FDS, "cannot pass %d descriptors", count);
  /* Everything first moves above the range that it is going to, so that nothing is overwritten on the way. */
  int *fds = resize(NULL, ((size_t)count + 1) * sizeof *fds);
  for (int i = 0; i <= count; i++) {
    int fd = i < count ? descriptor_for(next_number(steps)) : child_pipes.note;
    /* One that hung up a moment ago keeps its place, since its name is in the environment already. */
    if (fd < 0) fd = open("/dev/null", O_RDWR | O_CLOEXEC);
    fds[i] = fcntl(fd, F_DUPFD_CLOEXEC, end + 1);
    if (fds[i] < 0) step_fail(EXIT_FDS, "cannot pass descriptors");
  }
  for (int i = 0; i <= count; i++) dup3(fds[i], FIRST_PASSED_FD + i, i < count ? 0 : O_CLOEXEC);
  child_pipes.note = end;
  close_from(end + 1);
  free(fds);
}
