import type { Verb } from '../verb.ts';
import { cat } from './cat.ts';
import { chart, chartSubject } from './chart.ts';
import { completeWords, completion } from './completion.ts';
import { daemon, daemonReexec, daemonReload } from './daemon.ts';
import { edit } from './edit.ts';
import { installVerbs } from './enable.ts';
import { environmentVerbs } from './environment.ts';
import { getDefault } from './get-default.ts';
import { inspect, inspectFeed } from './inspect.ts';
import { isActive, isFailed } from './is-active.ts';
import { isEnabled } from './is-enabled.ts';
import { isSystemRunning } from './is-system-running.ts';
import { kill } from './kill.ts';
import { listSockets, listTimers } from './list-activators.ts';
import { listDependencies } from './list-dependencies.ts';
import { cancel, listJobs } from './list-jobs.ts';
import { listUnitFiles } from './list-unit-files.ts';
import { listUnits } from './list-units.ts';
import { flushLogs, logs } from './logs.ts';
import { notify } from './notify.ts';
import { endVerbs } from './poweroff.ts';
import { resetFailed } from './reset-failed.ts';
import { shim } from './shim.ts';
import { show } from './show.ts';
import { simulate } from './simulate.ts';
import { jobVerbs } from './start.ts';
import { status } from './status.ts';
import { test } from './test.ts';
import { testgen } from './testgen.ts';
import { verify } from './verify.ts';
import { why } from './why.ts';

/** In the order of `--help`. */
export const verbs: readonly Verb[] = [
  daemon,
  ...jobVerbs,
  ...[kill, resetFailed, cancel],
  ...[
    status,
    logs,
    flushLogs,
    show,
    isActive,
    isFailed,
    isSystemRunning,
    listUnits,
    listJobs,
    listDependencies,
    listTimers,
    listSockets,
  ],
  ...[why, simulate, test, testgen],
  ...[chart, chartSubject, inspect, inspectFeed],
  ...installVerbs,
  ...[isEnabled, listUnitFiles, getDefault, cat, edit, verify],
  ...environmentVerbs,
  ...[daemonReload, daemonReexec, shim],
  ...[notify, completion, completeWords(() => verbs)],
  ...endVerbs,
];
