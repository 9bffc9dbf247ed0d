/* Opens the sockets and files that start a service on demand. Each is answered with `held`. */
#pragma once

#include "frame.h"

void listeners_open_socket(Fields request);
void listeners_open_file(Fields request);
