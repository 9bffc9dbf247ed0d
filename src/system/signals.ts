import { constants } from 'node:os';

/** As glibc numbers them, which is what systemd's names and most programs assume. */
export const RTMIN = 34;
const RTMAX = 64;

const numbers = new Map(Object.entries(constants.signals).map(([name, number]) => [name.slice('SIG'.length), number]));

/** Takes `TERM`, `SIGTERM`, `15`, `RTMIN+3` and `RTMAX-1`. */
export function signalNumber(text: string): number | undefined {
  const name = text.replace(/^SIG/, '');
  const realTime = /^(?:RTMIN(\+\d+)?|(RTMAX)(-\d+)?)$/.exec(name);
  if (realTime) {
    const number = realTime[2] ? RTMAX + Number(realTime[3] ?? 0) : RTMIN + Number(realTime[1] ?? 0);
    return number >= RTMIN && number <= RTMAX ? number : undefined;
  }
  if (/^\d+$/.test(text)) return Number(text) >= 1 && Number(text) <= RTMAX ? Number(text) : undefined;
  return numbers.get(name);
}

/** Without `SIG`. */
export function signalName(number: number): string {
  if (number >= RTMIN) return `RTMIN+${number - RTMIN}`;
  return [...numbers].find(([, candidate]) => candidate === number)?.[0] ?? String(number);
}
