/* The thin client: hands its arguments to the daemon and relays the answer, in far less time than Node needs to
 * start. `command` is node, the full client's script, and the user's arguments; it runs whenever this cannot. */
#pragma once

int run_client(char **command);
