#include "log.h"

#include "unit.h"

#include <limits.h>
#include <sys/stat.h>
#include <time.h>

enum { TIME_SIZE = 30, ECHO_BACKLOG = 4 * 1024 * 1024, BATCH = 96 * 1024, LOSS_REPORT_MS = 10000 };

static const char *const stream_names[] = {"stdout", "stderr", "tend"};
static const char *const finished_tags[] = {" stdout F ", " stderr F ", " stderr F:tend "};
static const char *const unfinished_tags[] = {" stdout P ", " stderr P ", " stderr P:tend "};

static char *path;
static int fd = -1, old_files;
static int64_t size_limit, file_size, dropped_lines, unechoed_lines, loss_reported_at = -LOSS_REPORT_MS;
static bool echo;
static Buffer batch;

void log_configure(Fields request) {
  free(path);
  path = copy_string(next_text(&request));
  size_limit = next_number(&request);
  old_files = (int)next_number(&request);
  echo = next_number(&request);
  if (fd >= 0) close(fd);
  fd = -1;
}

static int64_t count_lines(const char *text, size_t size) {
  int64_t count = 0;
  for (const char *end = text + size; (text = memchr(text, '\n', (size_t)(end - text))); text++) count++;
  return count;
}

/* gmtime() would load the time zone into each keeper, only to ignore it. */
static void format_time(char text[static 64]) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  int day = (int)(now.tv_sec / 86400), second = (int)(now.tv_sec % 86400), year = 1970, month = 0;
  int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  while (day >= lengths[month]) {
    day -= lengths[month];
    if (++month < 12) continue;
    month = 0;
    year++;
    lengths[1] = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
  }
  snprintf(text, 64, "%04u-%02u-%02uT%02u:%02u:%02u.%09uZ", (unsigned)year % 10000, (unsigned)month % 12 + 1,
           (unsigned)day % 31 + 1, (unsigned)second / 3600 % 24, (unsigned)second / 60 % 60, (unsigned)second % 60,
           (unsigned)now.tv_nsec);
}

static bool open_file(void) {
  struct stat status;
  if (fd >= 0 && fstat(fd, &status) == 0 && status.st_nlink == 0) {
    close(fd);
    fd = -1;
  }
  if (fd < 0) {
    fd = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY | O_NONBLOCK | O_NOFOLLOW, 0600);
    if (fd < 0 || fstat(fd, &status) < 0) return false;
  }
  file_size = S_ISREG(status.st_mode) ? status.st_size : 0;
  return true;
}

static void rotate(void) {
  char from[PATH_MAX], to[PATH_MAX];
  for (int age = old_files; age > 0; age--) {
    snprintf(from, sizeof from, "%s.%d", path, age - 1);
    snprintf(to, sizeof to, "%s.%d", path, age);
    rename(age > 1 ? from : path, to);
  }
  if (!old_files) unlink(path);
  close(fd);
  fd = -1;
}

/* Writes whole lines or none, so that a full disk cannot leave one for the next to run into. */
static bool write_lines(const char *text, size_t size) {
  size_t written = write_all(fd, text, size);
  if (written == size) return true;
  int error = errno;
  if (written && ftruncate(fd, file_size) < 0) write_all(fd, "\n", 1);
  errno = error;
  return false;
}

/* Returns how many bytes of these lines are now in a file. */
static size_t store(const char *text, size_t size) {
  size_t done = 0;
  for (bool rotated = false; done < size && open_file();) {
    size_t room = file_size < size_limit ? (size_t)(size_limit - file_size) : 0, part = size - done;
    if (part > room) {
      const char *end = memrchr(text + done, '\n', room);
      if (!end && file_size == 0) end = memchr(text + done, '\n', part);
      part = end ? (size_t)(end + 1 - (text + done)) : 0;
    }
    if (part ? !write_lines(text + done, part) : rotated) break;
    if ((rotated = !part)) rotate();
    done += part;
  }
  return done;
}

static void store_batch(const char *time) {
  if (dropped_lines) {
    char line[160];
    size_t size = (size_t)snprintf(line, sizeof line, "%s%s%lld lines were dropped: the log could not be written\n",
                                   time, finished_tags[STREAM_NOTE], (long long)dropped_lines);
    if (store(line, size) == size) {
      frame_write(&events, "sli", "dropped", dropped_lines, 0);
      dropped_lines = 0;
    }
  }
  size_t done = store(batch.memory, batch.size);
  int error = errno;
  dropped_lines += count_lines(batch.memory + done, batch.size - done);
  if (done < batch.size && monotonic_ms() - loss_reported_at >= LOSS_REPORT_MS) {
    loss_reported_at = monotonic_ms();
    frame_write(&events, "sli", "dropped", dropped_lines, error);
  }
  batch.size = 0;
}

static void add_line(const char *time, const char *tag, const char *text, size_t size) {
  size_t tag_size = strlen(tag), total = TIME_SIZE + tag_size + size + 1;
  char *line = buffer_reserve(&batch, total);
  memcpy(line, time, TIME_SIZE);
  memcpy(line + TIME_SIZE, tag, tag_size);
  memcpy(line + TIME_SIZE + tag_size, text, size);
  line[total - 1] = '\n';
  batch.size += total;
}

static void write_log(const char *time, Stream stream, const char *text, size_t size, bool unfinished) {
  if (!path || !*path) return;
  for (const char *end = text + size; text < end;) {
    const char *newline = memchr(text, '\n', (size_t)(end - text));
    size_t length = (size_t)((newline ? newline : end) - text);
    bool split = length > LONGEST_LINE;
    if (split) length = LONGEST_LINE;
    add_line(time, split || (!newline && unfinished) ? unfinished_tags[stream] : finished_tags[stream], text, length);
    text += length + (newline && !split);
    if (batch.size >= BATCH || text >= end) store_batch(time);
  }
}

void log_note(Fields request) {
  char time[64];
  size_t size;
  const char *text = next_bytes(&request, &size);
  format_time(time);
  write_log(time, STREAM_NOTE, text, size, false);
}

void log_lines(Stream stream, const char *text, size_t size, bool unfinished) {
  char time[64];
  if (!size) return;
  format_time(time);
  write_log(time, stream, text, size, unfinished);
  if (!echo) return;
  /* The console misses lines rather than make the service wait. */
  if (events.size > ECHO_BACKLOG) {
    unechoed_lines += count_lines(text, size);
    return;
  }
  frame_write(&events, "ssslb", "output", stream_names[stream], time, unechoed_lines, text, size);
  unechoed_lines = 0;
}
