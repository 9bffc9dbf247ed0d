import { isatty } from 'node:tty';
import type { ActiveState } from '../../../machines/unit/protocol.ts';
import type { Environment } from '../../system/layout.ts';

const codes = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 } as const;
export type Colour = keyof typeof codes;

export function wantsColour(env: Environment): boolean {
  return isatty(1) && !env.NO_COLOR && env.TERM !== 'dumb';
}

export function paint({ colour: enabled }: { colour: boolean }, colour: Colour | undefined, text: string): string {
  return enabled && colour ? `\x1b[${codes[colour]}m${text}\x1b[0m` : text;
}

export const stateColours: Readonly<Record<ActiveState, Colour | undefined>> = {
  active: 'green',
  reloading: 'green',
  activating: 'yellow',
  deactivating: 'yellow',
  failed: 'red',
  inactive: undefined,
};

export function stateMark(io: { colour: boolean }, state: ActiveState): string {
  const marks: Partial<Record<ActiveState, string>> = { inactive: '○', failed: '×', reloading: '↻' };
  return paint(io, stateColours[state], marks[state] ?? '●');
}
