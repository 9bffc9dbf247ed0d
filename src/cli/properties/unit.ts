import { canReload } from '../../../machines/service/config.ts';
import { relations } from '../../../machines/unit/definition.ts';
import type { Milestone } from '../../history/facts.ts';
import type { UnitView } from '../../runtime/view.ts';
import { unitFileState } from '../../units/install/enablement.ts';
import { readPresets } from '../../units/install/presets.ts';
import type { Catalog } from '../../units/loading/catalog.ts';
import { endActionName } from '../../units/values/unit.ts';
import { activatorProperties } from './activator.ts';
import { executionProperties } from './execution.ts';
import { serviceProperties } from './service.ts';
import { type Properties, shellWord, timestamp } from './values.ts';

const milestones: Milestone[] = ['StateChange', 'InactiveExit', 'ActiveEnter', 'ActiveExit', 'InactiveEnter'];
/** What `show` prints, under systemd's names. */
export function unitProperties(view: UnitView, catalog: Catalog, trusted: boolean): Properties {
  const { name, unit, facts, job } = view;
  const { sources, service, loadState } = unit;
  const isLoaded = loadState === 'loaded';
  const unmet = facts.conditions?.unmet ?? '';
  const errorName = { 'not-found': 'NoSuchUnit', masked: 'UnitMasked' }[loadState as string] ?? 'BadUnitSetting';
  return {
    ...(service && serviceProperties(view, service)),
    ...(service && executionProperties(service.execution, trusted)),
    ...(unit.activator && activatorProperties(view, unit.activator)),
    Id: name,
    Names: sources.names.join(' '),
    ...Object.fromEntries(relations.map((relation) => [relation, () => view.related(relation).join(' ')])),
    Documentation: unit.documentation.map(shellWord).join(' '),
    Description: unit.description,
    LoadState: loadState,
    ActiveState: view.activeState,
    SubState: view.subState,
    FragmentPath: sources.fragmentPath,
    SourcePath: unit.sourcePath,
    DropInPaths: sources.files
      .slice(1)
      .map(({ path }) => path)
      .join(' '),
    UnitFileState: () => unitFileState(catalog, name) ?? '',
    UnitFilePreset: () => sources.fragmentPath && presetsOf(catalog)(name),
    ...Object.assign({}, ...milestones.map((milestone) => timestamp(milestone, facts.moments[milestone]))),
    CanStart: isLoaded && !unit.refuseManualStart,
    CanStop: !unit.refuseManualStop,
    CanReload: isLoaded && (service ? canReload(service) : view.related('PropagatesReloadTo').length > 0),
    CanIsolate: unit.allowIsolate,
    Job: job?.id ?? '',
    StopWhenUnneeded: unit.stopWhenUnneeded,
    RefuseManualStart: unit.refuseManualStart,
    RefuseManualStop: unit.refuseManualStop,
    AllowIsolate: unit.allowIsolate,
    DefaultDependencies: unit.defaultDependencies,
    OnSuccessJobMode: unit.onSuccessJobMode,
    OnFailureJobMode: unit.onFailureJobMode,
    IgnoreOnIsolate: unit.ignoreOnIsolate,
    // The daemon reads changed files by itself.
    NeedDaemonReload: false,
    ConditionResult: wasTested(view) && !unmet.startsWith('Condition'),
    AssertResult: wasTested(view) && unmet === '',
    ...timestamp('Condition', facts.conditions?.at),
    LoadError: isLoaded
      ? undefined
      : `org.freedesktop.systemd1.${errorName} ${JSON.stringify(trusted ? unit.loadError : loadState)}`,
    Transient: false,
    Perpetual: false,
    Following: '',
    FreezerState: 'running',
    StartLimitAction: endActionName(unit.startLimitAction),
    FailureAction: endActionName(unit.failureAction),
    FailureActionExitStatus: unit.failureActionExitStatus,
    SuccessAction: endActionName(unit.successAction),
    SuccessActionExitStatus: unit.successActionExitStatus,
    RebootArgument: unit.rebootArgument,
    InvocationID: view.invocationId,
    CollectMode: unit.collectMode,
    NotEnforced: unit.unenforced.map((setting) => setting.name).join(' '),
  };
}

/** Reads the preset files once, and then gives any unit's preset as it is printed. */
export function presetsOf({ index }: Catalog): (name: string) => string {
  const presetOf = readPresets(index.layout);
  return (name) => `${presetOf(name).action.replace(/e$/, '')}ed`;
}

const wasTested = ({ facts }: UnitView): boolean => Boolean(facts.conditions ?? facts.moments.InactiveExit);
