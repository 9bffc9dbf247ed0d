/* `tend notify`: sd_notify for scripts, and for languages that cannot send a Unix datagram. */
#pragma once

int run_notify_client(char **arguments);
