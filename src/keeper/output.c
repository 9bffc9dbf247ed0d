#include "output.h"

#include "unit.h"

#include <sys/ioctl.h>
#include <sys/stat.h>

typedef struct {
  int fd;
  Stream stream;
  int64_t exec_id;
  Buffer unlogged;
} Pipe;

static Pipe *pipes;
static size_t pipe_count;

int output_open(Stream stream, int64_t exec_id) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) < 0) return -1;
  /* Opening /dev/stderr checks the pipe's permissions, and the service may run as another user. */
  fchmod(ends[1], 0622);
  set_nonblocking(ends[0]);
  *APPEND(pipes, pipe_count) = (Pipe){ends[0], stream, exec_id, {0}};
  return ends[1];
}

static void log_some(Pipe *pipe, size_t size, bool unfinished) {
  if (!size) return;
  log_lines(pipe->stream, buffer_data(&pipe->unlogged), size, unfinished);
  buffer_consume(&pipe->unlogged, size);
}

static void finish(Pipe *pipe) {
  Buffer *rest = &pipe->unlogged;
  bool failed = pipe->stream == STREAM_NOTE && rest->size && buffer_data(rest)[rest->size - 1] == '\0';
  log_some(pipe, rest->size - failed, false);
  if (pipe->exec_id && !failed) frame_write(&events, "sl", "executed", pipe->exec_id);
  buffer_clear(rest);
  close(pipe->fd);
  pipe->fd = -1;
}

/* Returns how many bytes it read. */
static size_t read_pipe(Pipe *pipe) {
  Buffer *unlogged = &pipe->unlogged;
  size_t before = unlogged->size;
  if (pipe->fd < 0) return 0;
  if (!buffer_read(unlogged, pipe->fd)) {
    finish(pipe);
    return 0;
  }
  size_t size = unlogged->size - before;
  const char *newline = size ? memrchr(buffer_data(unlogged) + before, '\n', size) : NULL;
  if (newline) log_some(pipe, (size_t)(newline + 1 - buffer_data(unlogged)), false);
  if (unlogged->size > LONGEST_LINE) log_some(pipe, (unlogged->size - 1) / LONGEST_LINE * LONGEST_LINE, true);
  return size;
}

static void on_readable(int64_t index) { read_pipe(&pipes[index]); }

/* Closed pipes leave the array only here, so that an index stays good for a whole turn of the loop. */
void output_wait(void) {
  size_t kept = 0;
  for (size_t i = 0; i < pipe_count; i++) {
    if (pipes[i].fd < 0) continue;
    pipes[kept] = pipes[i];
    wait_for(pipes[kept].fd, POLLIN, on_readable, (int64_t)kept);
    kept++;
  }
  pipe_count = kept;
}

void output_drain(void) {
  for (size_t i = 0; i < pipe_count; i++) {
    /* One read past what is waiting finds the end of the file, and a writer that never pauses cannot hold us. */
    int waiting = 0;
    if (pipes[i].fd >= 0) ioctl(pipes[i].fd, FIONREAD, &waiting);
    for (size_t size = 1; size && waiting >= 0; waiting -= (int)size) size = read_pipe(&pipes[i]);
  }
}
