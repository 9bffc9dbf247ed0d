import { basename, resolve } from 'node:path';
import type { JobRequest } from '../../machines/manager/job.ts';
import { unitName } from '../cli/names.ts';
import type { Supervisor } from '../runtime/supervisor.ts';
import { UserError } from '../system/errors.ts';
import { DEFAULT_TARGET } from '../units/loading/standard-targets.ts';
import { isTemplate, parseName } from '../units/name.ts';
import { fileNamedBy } from '../units/unit-argument.ts';

/** What the command line asks the daemon to start. */
export interface BootPlan {
  readonly units: readonly string[];
  /** Those that lie outside the search path. */
  readonly files: readonly string[];
  readonly exitWith: string | null;
}

export function planBoot(args: readonly string[], exitWith: string | undefined): BootPlan {
  const isFile = (text: string): boolean => fileNamedBy(text, '.') !== null;
  const nameOf = (text: string): string => {
    if (!isFile(text)) return unitName(text);
    if (!parseName(basename(text)))
      throw new UserError(`${text} is not named like a unit: it should end in a type, such as .service.`);
    return basename(text);
  };
  const extra = exitWith === undefined ? [] : [exitWith];
  const names = [...(args.length > 0 ? args : [DEFAULT_TARGET]), ...extra].map(nameOf);
  const template = names.find(
    (name) => isTemplate(name) && ![...args, ...extra].some((text) => isFile(text) && basename(text) === name),
  );
  if (template) throw new UserError(`${template} is a template. Name an instance of it.`);
  return {
    units: [...new Set(names)].filter((name) => !isTemplate(name)),
    files: [...args, ...extra].filter(isFile).map((text) => resolve(text)),
    exitWith: extra.map(nameOf)[0] ?? null,
  };
}

/** A daemon that cannot start what it was told to must not look healthy, so it ends. */
export function boot(supervisor: Supervisor, { units }: BootPlan): void {
  const refusals = requestStarts(supervisor, units);
  for (const refusal of refusals) supervisor.events.emit('warning', null, refusal);
  if (refusals.length > 0) supervisor.shutDown({ status: 1, cause: 'a unit that cannot be started' });
}

function requestStarts(supervisor: Supervisor, units: readonly string[]): string[] {
  const requests = units.map((unit): JobRequest => ({ unit, type: 'start', mode: 'replace', origin: 'manager' }));
  try {
    return supervisor
      .request(requests, 'boot')
      .flatMap((receipt, at) => ('reason' in receipt ? `Cannot start ${units[at]}: ${receipt.message}` : []));
  } catch (error) {
    if (error instanceof UserError) return [error.message];
    throw error;
  }
}
