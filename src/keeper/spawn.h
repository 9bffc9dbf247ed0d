/* Starts one command. Its request is a list of steps, which the child performs in the order given. */
#pragma once

#include "frame.h"

void spawn_command(Fields request);

/* In the child: where its messages go, and the pipes for its output. */
typedef struct {
  int note, log[2];
} ChildPipes;

_Noreturn void run_steps(Fields steps, ChildPipes pipes);
