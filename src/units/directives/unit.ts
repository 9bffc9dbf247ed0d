import {
  inverseRelations,
  jobModes,
  type Condition,
  type DeclaredRelation,
} from '../../../machines/unit/definition.ts';
import { conditionTests } from '../conditions.ts';
import { absolutePath, boolean, count, integer, oneOf, text, timeSpan } from '../values/basic.ts';
import { optional, words, type Parser } from '../values/parser.ts';
import { endAction, unitName } from '../values/unit.ts';
import { rowsFor, type Directive } from './row.ts';

const { set, list, collect, custom } = rowsFor('Unit', 'unit');
const startLimit = rowsFor('Unit', 'service');
const install = rowsFor('Install', 'install');
const unitNames = words(unitName, 'none');

/** Unlike other lists, a dependency cannot be reset. */
function dependency(relation: DeclaredRelation): Directive {
  return collect(relation, unitNames, (unit, other) => {
    unit.dependencies = { ...unit.dependencies, [relation]: [...(unit.dependencies[relation] ?? []), other] };
  });
}

function condition(test: string, assert: boolean): Directive {
  const { argument, note } = conditionTests[test] ?? {};
  const parser: Parser<Condition[]> = {
    syntax: argument ?? '',
    parse(value, context) {
      const [, bar, bang, rest = ''] = /^(\|\s*)?(!\s*)?(.*)$/s.exec(value) ?? [];
      const parsed = (argument === 'path' ? absolutePath : text).parse(rest, context);
      return [{ test, argument: parsed, assert, negated: Boolean(bang), triggering: Boolean(bar) }];
    },
  };
  const row = collect(
    `${assert ? 'Assert' : 'Condition'}${test}`,
    parser,
    (unit, added) => (unit.conditions = [...unit.conditions, added]),
    (unit) => (unit.conditions = unit.conditions.filter((other) => other.assert !== assert)),
  );
  return { ...row, note };
}

export const unitDirectives: readonly Directive[] = [
  set('Description', 'description', text),
  list('Documentation', 'documentation', words(text, 'none')),
  set('SourcePath', 'sourcePath', optional(absolutePath)),
  ...(Object.keys(inverseRelations) as DeclaredRelation[])
    .filter((relation) => !relation.startsWith('Trigger'))
    .map(dependency),
  set('DefaultDependencies', 'defaultDependencies', boolean),
  set('StopWhenUnneeded', 'stopWhenUnneeded', boolean),
  set('RefuseManualStart', 'refuseManualStart', boolean),
  set('RefuseManualStop', 'refuseManualStop', boolean),
  set('AllowIsolate', 'allowIsolate', boolean),
  set('IgnoreOnIsolate', 'ignoreOnIsolate', boolean),
  set('OnFailureJobMode', 'onFailureJobMode', oneOf(jobModes)),
  set('OnSuccessJobMode', 'onSuccessJobMode', oneOf(jobModes)),
  {
    ...custom(
      'OnFailureIsolate',
      boolean,
      (unit, isolate) => (unit.onFailureJobMode = isolate ? 'isolate' : 'replace'),
    ),
    currentName: 'OnFailureJobMode',
  },
  set('CollectMode', 'collectMode', oneOf(['inactive', 'inactive-or-failed'])),
  startLimit.set('StartLimitIntervalSec', 'startLimitInterval', timeSpan),
  startLimit.set('StartLimitBurst', 'startLimitBurst', count),
  set('StartLimitAction', 'startLimitAction', endAction),
  set('FailureAction', 'failureAction', endAction),
  set('SuccessAction', 'successAction', endAction),
  set('FailureActionExitStatus', 'failureActionExitStatus', optional(integer(0, 255))),
  set('SuccessActionExitStatus', 'successActionExitStatus', optional(integer(0, 255))),
  set('RebootArgument', 'rebootArgument', text),
  ...[false, true].flatMap((assert) => Object.keys(conditionTests).map((test) => condition(test, assert))),

  install.list('WantedBy', 'wantedBy', unitNames),
  install.list('RequiredBy', 'requiredBy', unitNames),
  install.list('UpheldBy', 'upheldBy', unitNames),
  install.list('Alias', 'alias', unitNames),
  install.list('Also', 'also', unitNames),
  install.set('DefaultInstance', 'defaultInstance', optional(text)),
];
