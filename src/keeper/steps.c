#include "steps.h"

#include <stdarg.h>
#include <sys/stat.h>
#include <sys/syscall.h>

ChildPipes child_pipes;

typedef struct {
  char **strings;
  size_t count;
} StringList;

static StringList environment, arguments;
static bool ignore_sigpipe, wait_for_continue;

static void say(const char *format, va_list values) {
  int error = errno;
  vdprintf(child_pipes.note, format, values);
  dprintf(child_pipes.note, "%s%s\n", error ? ": " : "", error ? strerror(error) : "");
}

void step_warn(const char *format, ...) {
  va_list values;
  va_start(values, format);
  say(format, values);
  va_end(values);
}

void step_fail(int status, const char *format, ...) {
  va_list values;
  va_start(values, format);
  say(format, values);
  va_end(values);
  write_all(child_pipes.note, "", 1);
  _exit(status);
}

static void add(StringList *list, char *text) { *APPEND(list->strings, list->count) = text; }

/* For what the daemon already knows cannot work, such as an unknown user. It then fails like any other step. */
static void step_refuse(Fields *steps) {
  int status = (int)next_number(steps);
  errno = 0;
  step_fail(status, "%s", next_text(steps));
}

static void step_setsid(Fields *steps) {
  (void)steps;
  setsid();
}

static void step_umask(Fields *steps) { umask((mode_t)next_number(steps)); }

static void step_chroot(Fields *steps) {
  const char *path = next_text(steps);
  if (chroot(path) < 0 || chdir("/") < 0) step_fail(EXIT_CHROOT, "cannot change the root directory to %s", path);
}

static void step_chdir(Fields *steps) {
  const char *path = next_text(steps);
  bool optional = next_number(steps);
  if (chdir(path) < 0 && (!optional || chdir("/") < 0))
    step_fail(EXIT_CHDIR, "cannot enter the working directory %s", path);
}

static void step_env(Fields *steps) { add(&environment, next_text(steps)); }

static void step_env_pid(Fields *steps) {
  char *assignment;
  if (asprintf(&assignment, "%s=%d", next_text(steps), getpid()) < 0) step_fail(EXIT_EXEC, "cannot set a variable");
  add(&environment, assignment);
}

static void step_arg(Fields *steps) { add(&arguments, next_text(steps)); }

static void step_ignore_sigpipe(Fields *steps) { ignore_sigpipe = next_number(steps); }

static void step_hold(Fields *steps) { wait_for_continue = next_number(steps); }

/* libc refuses to touch the two signals that it reserves, though a parent may have left them ignored.
 * SIGCONT comes later, since resetting it would discard the one that ends a `hold`. */
static void reset_signals(void) {
  unsigned long default_action[8] = {0};
  for (int number = 1; number < NSIG; number++)
    if (number != SIGCONT) syscall(SYS_rt_sigaction, number, default_action, NULL, NSIG / 8);
}

/* The last step. Its fields are the paths to try. */
static void step_exec(Fields *steps) {
  if (ignore_sigpipe) signal(SIGPIPE, SIG_IGN);
  if (wait_for_continue) {
    sigset_t resume;
    sigemptyset(&resume);
    sigaddset(&resume, SIGCONT);
    sigprocmask(SIG_SETMASK, &resume, NULL);
    while (sigwaitinfo(&resume, NULL) < 0) continue;
  }
  signal(SIGCONT, SIG_DFL);
  unblock_signals();
  add(&arguments, NULL);
  add(&environment, NULL);
  const char *program = next_text(steps);
  int error = ENOENT;
  while (steps->size) {
    execve(next_text(steps), arguments.strings, environment.strings);
    if (errno != ENOENT) error = errno;
  }
  errno = error;
  step_fail(EXIT_EXEC, "cannot execute %s", program);
}

void run_steps(Fields steps, ChildPipes pipes) {
  static const struct {
    const char *name;
    void (*perform)(Fields *steps);
  } known[] = {
      {"env", step_env},
      {"arg", step_arg},
      {"env-pid", step_env_pid},
      {"refuse", step_refuse},
      {"setsid", step_setsid},
      {"borrow", step_borrow},
      {"socket", step_socket},
      {"open", step_open},
      {"data", step_data},
      {"log", step_log},
      {"dup", step_dup},
      {"terminal", step_terminal},
      {"pass", step_pass},
      {"umask", step_umask},
      {"limit", step_limit},
      {"nice", step_nice},
      {"oom", step_oom},
      {"groups", step_groups},
      {"gid", step_gid},
      {"chroot", step_chroot},
      {"bounding", step_bounding},
      {"uid", step_uid},
      {"ambient", step_ambient},
      {"chdir", step_chdir},
      {"no-new-privileges", step_no_new_privileges},
      {"ignore-sigpipe", step_ignore_sigpipe},
      {"hold", step_hold},
      {"exec", step_exec},
  };
  child_pipes = pipes;
  reset_signals();
  for (;;) {
    const char *name = next_text(&steps);
    size_t i = 0;
    while (i < COUNT(known) && !equal(name, known[i].name)) i++;
    errno = 0;
    if (i == COUNT(known)) step_fail(EXIT_EXEC, "this keeper does not know the step \"%s\"", name);
    known[i].perform(&steps);
  }
}
