import { BadValue, type Problem } from './problem.ts';
import type { Assignment } from './syntax/unit-file.ts';
import type { ValueContext } from './values/parser.ts';

/** Runs `apply`, and turns whatever it has against the value into problems that name the line. */
export function applyValue(
  { file, line, key, value }: Assignment,
  surroundings: Omit<ValueContext, 'warn'>,
  apply: (context: ValueContext) => void,
): { applied: boolean; problems: Problem[] } {
  const problems: Problem[] = [];
  const shown = `${key}=${value.length > 60 ? `${value.slice(0, 57)}...` : value}`;
  const report = (severity: Problem['severity'], message: string): void =>
    void problems.push({ file, line, severity, message });
  try {
    apply({ ...surroundings, warn: (message) => report('warning', `${shown}: ${message}`) });
    return { applied: true, problems };
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    if (error.fatal) report('error', `${shown}: ${error.message}`);
    else report('warning', `ignoring ${shown}: ${error.message}`);
    return { applied: false, problems };
  }
}
