/* What a child does between fork and exec. A step reads its own arguments from the request. */
#pragma once

#include "spawn.h"

/* The statuses with which systemd's children say what they could not set up. */
enum {
  EXIT_CHDIR = 200,
  EXIT_NICE = 201,
  EXIT_FDS = 202,
  EXIT_EXEC = 203,
  EXIT_LIMITS = 205,
  EXIT_OOM_ADJUST = 206,
  EXIT_STDIN = 208,
  EXIT_STDOUT = 209,
  EXIT_CHROOT = 210,
  EXIT_GROUP = 216,
  EXIT_USER = 217,
  EXIT_CAPABILITIES = 218,
  EXIT_STDERR = 222,
  EXIT_NO_NEW_PRIVILEGES = 227,
};

extern ChildPipes child_pipes;

/* Both add errno's text to the message, unless errno is 0. */
__attribute__((format(printf, 1, 2))) void step_warn(const char *format, ...);
__attribute__((format(printf, 2, 3))) _Noreturn void step_fail(int status, const char *format, ...);

/* step-descriptors.c */
void step_open(Fields *steps);
void step_data(Fields *steps);
void step_log(Fields *steps);
void step_dup(Fields *steps);
void step_terminal(Fields *steps);
void step_borrow(Fields *steps);
void step_socket(Fields *steps);
void step_pass(Fields *steps);

/* step-privileges.c */
void step_limit(Fields *steps);
void step_nice(Fields *steps);
void step_oom(Fields *steps);
void step_groups(Fields *steps);
void step_gid(Fields *steps);
void step_uid(Fields *steps);
void step_bounding(Fields *steps);
void step_ambient(Fields *steps);
void step_no_new_privileges(Fields *steps);
