import { unitKinds, type LoadState, type UnitDefinition } from '../../../machines/unit/definition.ts';
import { findActivatorFault, finishActivator } from '../activator-config.ts';
import type { Draft, InstallSettings, LogSettings } from '../draft.ts';
import { typeOf } from '../name.ts';
import { formatProblem, type Place, type Problem } from '../problem.ts';
import { readUnit, type Unenforced } from '../reader.ts';
import { findContradiction, finishService } from '../service-config.ts';
import { finishDependencies } from './dependencies.ts';
import type { UnitSources } from './sources.ts';
import type { UnitIndex } from './unit-index.ts';

/** A unit's definition, with what people and tools want to know of where it came from. */
export interface LoadedUnit extends UnitDefinition {
  readonly description: string;
  readonly documentation: readonly string[];
  readonly sourcePath: string | null;
  readonly syslogIdentifier: string;
  readonly logging: LogSettings;
  readonly startsByItself: boolean;
  readonly remembersStop: boolean;
  readonly install: InstallSettings;
  readonly sources: UnitSources;
  readonly problems: readonly Problem[];
  readonly unenforced: readonly Unenforced[];
  readonly origins: Readonly<Record<string, Place>>;
}

/** Never throws for anything in a file: the unit then has a load state that says so. */
export function buildUnit(index: UnitIndex, sources: UnitSources, defaults: Draft): LoadedUnit {
  const [name = ''] = sources.names;
  const type = typeOf(name);
  const reading = readUnit(sources.files, { name, path: sources.realPath, layout: index.layout, defaults });
  const { draft, origins } = reading;
  const kind = unitKinds.find((known) => known === type) ?? 'target';
  const service = kind === 'service' ? finishService(draft) : null;
  const activator = finishActivator(name, kind, draft, index);
  const file = sources.fragmentPath ?? name;
  const isSupported = kind === type;
  const problems = [...sources.problems, ...(isSupported ? reading.problems : [])];
  const firstError = (): Problem | undefined => problems.find(({ severity }) => severity === 'error');

  if (sources.state === 'found' && !isSupported) {
    problems.push({ file, line: 0, severity: 'error', message: `tend does not run ${type} units` });
  }
  const unreadable = firstError()?.line === 0 || reading.isMalformed;
  const contradiction =
    sources.state === 'found' &&
    !firstError() &&
    (service ? findContradiction(service, draft) : activator && findActivatorFault(name, activator, draft));
  if (contradiction) {
    problems.push({
      file,
      line: 0,
      ...origins[contradiction.directive],
      severity: 'error',
      message: contradiction.message,
    });
  }
  const [loadState, loadError] = judge(name, sources, firstError(), unreadable);
  return {
    ...draft.unit,
    name,
    kind,
    loadState,
    loadError,
    maskedByLink: sources.state === 'masked',
    dependencies:
      loadState === 'loaded' ? finishDependencies(index, name, draft, sources.links, { service, activator }) : {},
    description: draft.unit.description || name,
    syslogIdentifier: draft.service.syslogIdentifier,
    service,
    activator,
    install: draft.install,
    sources,
    problems,
    unenforced: [...reading.unenforced.values()],
    origins,
  };
}

function judge(
  name: string,
  { state, fragmentPath }: UnitSources,
  error: Problem | undefined,
  unreadable: boolean,
): [LoadState, string | null] {
  if (state === 'not-found') return ['not-found', `Unit ${name} not found.`];
  if (state === 'masked') return ['masked', `Unit ${name} is masked.`];
  if (state === 'empty') return ['masked', `Unit ${name} is masked: ${fragmentPath} is empty.`];
  return error ? [unreadable ? 'error' : 'bad-setting', formatProblem(error)] : ['loaded', null];
}
