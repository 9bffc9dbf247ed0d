/* Commits the fault that its argument names, in the surroundings of a unit keeper. */
#include "system.h"

#include <limits.h>

int main(int argc, char **argv) {
  char fault = argv[1][0];
  memset(program_invocation_name, 0, strlen(program_invocation_name));
  open_signal_fd();
  close_from(0);
  char *volatile memory = resize(NULL, 1);
  if (fault == 'o') return memory[argc];
  if (fault == 'w') return *(volatile char *)(uintptr_t)argc;
  return INT_MAX - 1 + argc;
}
