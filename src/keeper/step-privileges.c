/* Giving up a privilege must work, or the command fails. Asking for more than there is gets what there is. */
#include "steps.h"

#include <grp.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

typedef struct {
  uint64_t effective, permitted, inheritable;
} Capabilities;

static uint64_t next_unsigned(Fields *steps) { return strtoull(next_text(steps), NULL, 10); }

static uint64_t bit(int capability) { return UINT64_C(1) << capability; }

static Capabilities get_capabilities(void) {
  struct __user_cap_data_struct halves[2] = {0};
  syscall(SYS_capget, &(struct __user_cap_header_struct){_LINUX_CAPABILITY_VERSION_3, 0}, halves);
  return (Capabilities){halves[0].effective | (uint64_t)halves[1].effective << 32,
                        halves[0].permitted | (uint64_t)halves[1].permitted << 32,
                        halves[0].inheritable | (uint64_t)halves[1].inheritable << 32};
}

static void set_capabilities(Capabilities sets) {
  struct __user_cap_data_struct halves[2];
  for (int i = 0; i < 2; i++)
    halves[i] =
        (struct __user_cap_data_struct){(uint32_t)(sets.effective >> 32 * i), (uint32_t)(sets.permitted >> 32 * i),
                                        (uint32_t)(sets.inheritable >> 32 * i)};
  if (syscall(SYS_capset, &(struct __user_cap_header_struct){_LINUX_CAPABILITY_VERSION_3, 0}, halves) < 0)
    step_fail(EXIT_CAPABILITIES, "cannot set capabilities");
}

void step_limit(Fields *steps) {
  const char *name = next_text(steps);
  int resource = (int)next_number(steps);
  struct rlimit wanted, allowed;
  wanted.rlim_cur = next_unsigned(steps);
  wanted.rlim_max = next_unsigned(steps);
  if (setrlimit(resource, &wanted) == 0) return;
  if (errno != EPERM || getrlimit(resource, &allowed) < 0) step_fail(EXIT_LIMITS, "cannot apply %s=", name);
  allowed.rlim_cur = wanted.rlim_cur < allowed.rlim_max ? wanted.rlim_cur : allowed.rlim_max;
  if (setrlimit(resource, &allowed) < 0) step_fail(EXIT_LIMITS, "cannot apply %s=", name);
  errno = 0;
  step_warn("%s= asks for more than is allowed here: using %llu", name, (unsigned long long)allowed.rlim_max);
}

void step_nice(Fields *steps) {
  int nice = (int)next_number(steps);
  if (setpriority(PRIO_PROCESS, 0, nice) == 0) return;
  if (errno != EACCES && errno != EPERM) step_fail(EXIT_NICE, "cannot apply Nice=%d", nice);
  int best = nice, current = getpriority(PRIO_PROCESS, 0);
  while (best < current && setpriority(PRIO_PROCESS, 0, best) < 0) best++;
  errno = 0;
  step_warn("Nice=%d asks for more than is allowed here: using %d", nice, getpriority(PRIO_PROCESS, 0));
}

void step_oom(Fields *steps) {
  const char *score = next_text(steps);
  int fd = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
  if (fd >= 0 && write_all(fd, score, strlen(score)) == strlen(score)) return;
  if (errno != EACCES && errno != EPERM && errno != EROFS) step_fail(EXIT_OOM_ADJUST, "cannot apply OOMScoreAdjust=");
  errno = 0;
  step_warn("OOMScoreAdjust=%s asks for more than is allowed here: keeping the daemon's score", score);
}

void step_groups(Fields *steps) {
  gid_t *groups = NULL;
  size_t count = 0;
  for (int64_t left = next_number(steps); left > 0 && steps->size; left--)
    *APPEND(groups, count) = (gid_t)next_number(steps);
  if (setgroups(count, groups) < 0) step_fail(EXIT_GROUP, "cannot set the supplementary groups");
  free(groups);
}

void step_gid(Fields *steps) {
  gid_t gid = (gid_t)next_number(steps);
  if (setresgid(gid, gid, gid) < 0) step_fail(EXIT_GROUP, "cannot change to group %u", gid);
}

/* Capabilities are kept across the change only for `ambient`, which always follows it. */
void step_uid(Fields *steps) {
  uid_t uid = (uid_t)next_number(steps);
  prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0);
  if (setresuid(uid, uid, uid) < 0) step_fail(EXIT_USER, "cannot change to user %u", uid);
}

static uint64_t bounding_set = UINT64_MAX;

void step_no_new_privileges(Fields *steps) {
  (void)steps;
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) < 0) step_fail(EXIT_NO_NEW_PRIVILEGES, "cannot apply NoNewPrivileges=");
}

void step_bounding(Fields *steps) {
  bounding_set = next_unsigned(steps);
  for (int capability = 0; capability < 64; capability++) {
    if (bounding_set & bit(capability) || prctl(PR_CAPBSET_READ, capability, 0, 0, 0) <= 0) continue;
    if (prctl(PR_CAPBSET_DROP, capability, 0, 0, 0) == 0) continue;
    /* Without CAP_SETPCAP the same bound holds if `ambient` lowers our own sets and exec can add nothing to them. */
    step_no_new_privileges(steps);
    return;
  }
}

/* Leaves the process with these ambient capabilities, and with no other that its user and bounding set deny it. */
void step_ambient(Fields *steps) {
  uint64_t wanted = next_unsigned(steps);
  Capabilities sets = get_capabilities();
  sets.permitted &= bounding_set;
  sets.inheritable = 0;
  for (int capability = 0; capability < 64; capability++) {
    int bounded = wanted & bit(capability) ? prctl(PR_CAPBSET_READ, capability, 0, 0, 0) : -1;
    if (bounded < 0) continue;
    errno = 0;
    if (bounded && sets.permitted & bit(capability))
      sets.inheritable |= bit(capability);
    else
      step_warn("AmbientCapabilities= asks for capability %d, which is not available here", capability);
  }
  if (geteuid() != 0) sets.permitted = sets.inheritable;
  sets.effective = sets.permitted;
  set_capabilities(sets);
  for (int capability = 0; capability < 64; capability++)
    if (sets.inheritable & bit(capability) && prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, capability, 0, 0) < 0)
      step_warn("cannot raise ambient capability %d", capability);
}
