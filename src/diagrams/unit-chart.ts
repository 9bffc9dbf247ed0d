import { createMachine, type AnyStateMachine } from 'xstate';
import { machines } from '../../machines/all.ts';
import { stepNames, type ServiceConfig, type Step } from '../../machines/service/config.ts';
import { initialContext } from '../../machines/service/context.ts';
import { exploreService } from '../model/explore.ts';
import { printable } from '../system/bytes.ts';
import { formatDuration } from '../units/syntax/time-span.ts';
import { quoteWord } from '../units/syntax/words.ts';
import { toConfig } from './json.ts';
import type { Wording } from './labels.ts';
import { partOf } from './part.ts';
import { render, type Format } from './render.ts';
import type { Subject } from './subject.ts';

const LONGEST_TEXT = 160;

/** The part of its machine that a unit's settings can reach, with its own commands and durations. */
export function renderUnit({ name, description, kind, service }: Subject, format: Format): Promise<string> {
  const machine: AnyStateMachine = machines[kind];
  const wording: Wording = { title: printable(name), caption: description === name ? '' : shorten(description) };
  if (!service) return render(machine, format, wording);
  const reached = createMachine(toConfig(machine, {}, partOf(exploreService(service))));
  return render(reached, format, { ...wording, ...serviceWording(name, service) });
}

function serviceWording(name: string, config: ServiceConfig): Wording {
  const context = initialContext({ input: { name, config } });
  const { delays }: AnyStateMachine['implementations'] = machines.service.implementations;
  return {
    duration(delayName) {
      const delay: unknown = delays[delayName];
      // RestartSteps= makes the delay grow with the number of restarts.
      const range = [0, Number.MAX_SAFE_INTEGER].map((restarts) =>
        Number(typeof delay === 'function' ? delay({ context: { ...context, restarts } }) : delay),
      );
      return range.every(Number.isFinite) ? [...new Set(range.map(formatDuration))].join(' to ') : undefined;
    },
    commands({ type, params }) {
      if (type !== 'runCommand') return undefined;
      const { step } = params as { step: Step };
      return config.commands[step].map(({ program, argv, ignoreFailure, own }) => {
        const words = [program, ...argv.slice(1)].map(quoteWord).join(' ');
        return shorten(`${own?.label ?? stepNames[step]}=${ignoreFailure ? '-' : ''}${words}`);
      });
    },
  };
}

function shorten(text: string): string {
  const characters = [...printable(text)];
  return characters.slice(0, LONGEST_TEXT).join('') + (characters.length > LONGEST_TEXT ? '…' : '');
}
