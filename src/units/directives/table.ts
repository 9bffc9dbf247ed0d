import { activatorDirectives } from './activators.ts';
import { executionDirectives } from './execution.ts';
import { extensionDirectives } from './extensions.ts';
import { inertDirectives } from './inert.ts';
import type { Directive, Section } from './row.ts';
import { serviceDirectives } from './service.ts';
import { unitDirectives } from './unit.ts';

const current = [
  ...unitDirectives,
  ...serviceDirectives,
  ...executionDirectives,
  ...activatorDirectives,
  ...extensionDirectives,
  ...inertDirectives,
];

/** An older name, or an older section, for a current directive. */
function older(section: Section, name: string, currentName: string): Directive {
  const row = current.find((candidate) => candidate.name === currentName);
  if (!row) throw new Error(`${name} is an older spelling of ${currentName}, which has no row`);
  return { ...row, section, name, currentName };
}

/** Every directive that tend knows. The reader, `verify` and the reference are all driven by it. */
export const directives: readonly Directive[] = [
  ...current,
  older('Unit', 'BindTo', 'BindsTo'),
  older('Unit', 'RequiresOverridable', 'Requires'),
  older('Unit', 'RequisiteOverridable', 'Requisite'),
  older('Unit', 'PropagateReloadTo', 'PropagatesReloadTo'),
  older('Unit', 'PropagateReloadFrom', 'ReloadPropagatedFrom'),
  older('Unit', 'StartLimitInterval', 'StartLimitIntervalSec'),
  older('Service', 'StartLimitInterval', 'StartLimitIntervalSec'),
  older('Service', 'StartLimitBurst', 'StartLimitBurst'),
  older('Service', 'StartLimitAction', 'StartLimitAction'),
  older('Service', 'FailureAction', 'FailureAction'),
  older('Service', 'RebootArgument', 'RebootArgument'),
  older('Service', 'ReadWriteDirectories', 'ReadWritePaths'),
  older('Service', 'ReadOnlyDirectories', 'ReadOnlyPaths'),
  older('Service', 'InaccessibleDirectories', 'InaccessiblePaths'),
];

const byKey = new Map(directives.map((row) => [`${row.section}.${row.name}`, row]));

export function findDirective(section: string, name: string): Directive | undefined {
  return byKey.get(`${section}.${name}`);
}
