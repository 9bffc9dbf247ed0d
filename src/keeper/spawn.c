#include "spawn.h"

#include "output.h"
#include "processes.h"

void spawn_command(Fields request) {
  int64_t id = next_number(&request);
  bool report_exec = next_number(&request);
  /* A pipe that no step asks for is closed by the child, and so costs nothing for long. */
  ChildPipes pipes = {
      .note = output_open(STREAM_NOTE, report_exec ? id : 0),
      .log = {output_open(STREAM_STDOUT, 0), output_open(STREAM_STDERR, 0)},
  };
  pid_t pid = pipes.note < 0 || pipes.log[0] < 0 || pipes.log[1] < 0 ? -1 : fork();
  if (pid == 0) run_steps(request, pipes);
  processes_spawned(id, pid);
  close(pipes.note);
  close(pipes.log[0]);
  close(pipes.log[1]);
}
