import { spellStep, stepNames, type Step } from '../../machines/service/config.ts';
import type { Exit } from '../../machines/service/outcome.ts';
import { UserError } from '../system/errors.ts';
import { signalNumber } from '../system/signals.ts';
import { BadValue } from '../units/problem.ts';
import { suggest } from '../units/syntax/suggest.ts';
import { parseTimeSpan } from '../units/syntax/time-span.ts';
import { refuse } from '../units/values/basic.ts';

export type Habit = 'hang' | 'fail';

/** One word of a scenario. */
export type ScenarioEvent = { readonly word: string } & Meaning;

type Meaning =
  | { kind: 'request'; type: 'start' | 'stop' | 'restart' | 'reload' | 'reset-failed' }
  | { kind: 'end'; exit: Exit }
  | { kind: 'notify'; text: string }
  | { kind: 'freeze' }
  | { kind: 'habit'; habit: Habit; step: Step }
  | { kind: 'wait'; length: number }
  | { kind: 'every'; period: number; event: ScenarioEvent };

const SIGSEGV = 11;
const request = (type: Extract<Meaning, { kind: 'request' }>['type']) => (): Meaning => ({ kind: 'request', type });

/** Each form as it is shown to people, with what reads the text after its colon. */
const forms: Readonly<Record<string, (value: string) => Meaning>> = {
  start: request('start'),
  stop: request('stop'),
  restart: request('restart'),
  reload: request('reload'),
  'reset-failed': request('reset-failed'),
  crash: () => ({ kind: 'end', exit: { code: 'killed', status: SIGSEGV } }),
  'exit:STATUS': (value) => ({ kind: 'end', exit: { code: 'exited', status: parseStatus(value) } }),
  'kill:SIGNAL': (value) => ({
    kind: 'end',
    exit: { code: 'killed', status: signalNumber(value) ?? refuse('use a signal such as TERM or 9') },
  }),
  'notify:TEXT': (value) => ({ kind: 'notify', text: value.replaceAll(',', '\n') }),
  hang: () => ({ kind: 'freeze' }),
  'hang:STEP': (value) => ({ kind: 'habit', habit: 'hang', step: parseStep(value) }),
  'fail:STEP': (value) => ({ kind: 'habit', habit: 'fail', step: parseStep(value) }),
  'wait:TIME': (value) => ({ kind: 'wait', length: parseLength(value) }),
  'every:TIME:EVENT': parseRepetition,
};

export function parseEvent(word: string): ScenarioEvent {
  const [name, value] = splitAtColon(word);
  const form = Object.keys(forms).find((key) => (value ? key.startsWith(`${name}:`) : key === word));
  try {
    return { word, ...(forms[form ?? ''] ?? (() => refuse(adviceFor(name))))(value) };
  } catch (error) {
    throw error instanceof BadValue ? new UserError(`"${word}" is not an event: ${error.message}.`) : error;
  }
}

function adviceFor(name: string): string {
  const all = Object.keys(forms);
  const names = all.map((form) => splitAtColon(form)[0]);
  const likely = names.includes(name) ? name : suggest(name, names);
  return likely ? `did you mean ${all[names.indexOf(likely)]}` : `use one of ${all.join(', ')}`;
}

function splitAtColon(text: string): [string, string] {
  const [head = '', ...rest] = text.split(':');
  return [head, rest.join(':')];
}

function parseStatus(text: string): number {
  return /^\d+$/.test(text) && Number(text) < 256 ? Number(text) : refuse('use a status from 0 to 255');
}

function parseStep(text: string): Step {
  const steps = (Object.keys(stepNames) as Step[]).filter((step) => step !== 'readiness' && step !== 'liveness');
  const names = steps.map(spellStep);
  return steps[names.indexOf(text)] ?? refuse(`the steps are ${names.join(', ')}`);
}

function parseLength(text: string): number {
  const length = parseTimeSpan(text);
  return length > 0 && length < Infinity ? length : refuse('use a time above 0 that has an end');
}

function parseRepetition(text: string): Meaning {
  const [period, word] = splitAtColon(text);
  const event = word ? parseEvent(word) : refuse('say what is to be repeated, as in every:3s:crash');
  if (event.kind === 'wait' || event.kind === 'every') refuse(`${event.kind} cannot be repeated`);
  return { kind: 'every', period: parseLength(period), event };
}
