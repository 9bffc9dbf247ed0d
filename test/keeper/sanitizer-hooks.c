/* Linked into the sanitized keeper, so that its reports reach files in REPORTS whatever its environment and streams. */
#include <signal.h>
#include <stddef.h>

/* Keepers end with _exit and hold their memory until then, so there is nothing for the leak check to see. */
const char *__asan_default_options(void) { return "detect_leaks=0:handle_abort=1:log_path=" REPORTS "/report"; }
const char *__ubsan_default_options(void) { return "print_stacktrace=1:log_path=" REPORTS "/report"; }

int __real_sigprocmask(int how, const sigset_t *set, sigset_t *old);

/* Keepers block every signal, and a fault whose signal is blocked kills without running the sanitizer's handler. */
int __wrap_sigprocmask(int how, const sigset_t *set, sigset_t *old) {
  if (!set || how == SIG_UNBLOCK) return __real_sigprocmask(how, set, old);
  sigset_t allowed = *set;
  sigdelset(&allowed, SIGSEGV);
  sigdelset(&allowed, SIGBUS);
  sigdelset(&allowed, SIGFPE);
  return __real_sigprocmask(how, &allowed, old);
}
