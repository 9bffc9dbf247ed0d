/* The keeper does what Node cannot, and decides nothing. docs/keeper.md describes its protocol. */
#include "client.h"
#include "notify-client.h"
#include "root.h"
#include "system.h"

int main(int argc, char **argv) {
  const char *mode = argc > 1 ? argv[1] : "";
  if (equal(mode, "root") && argc > 2) return run_root(argv + 2);
  if (equal(mode, "client") && argc > 3) return run_client(argv + 2);
  if (equal(mode, "notify")) return run_notify_client(argv + 2);
  dprintf(STDERR_FILENO, "This program is a part of tend. Run `tend --help` instead.\n");
  return 2;
}
