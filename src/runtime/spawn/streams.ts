import type { Step } from '../../../machines/service/config.ts';
import type { Execution, Input, Output } from '../../../machines/service/execution.ts';
import type { SpawnStep } from './steps.ts';

/** The other steps run beside the main process, which has the terminal. */
const stepsWithTerminal: readonly Step[] = ['condition', 'startPre', 'start', 'stopPost'];

/** A service that has its socket as a stream is passed no descriptors beside. */
export function usesSocketStream({ standardInput, standardOutput, standardError }: Execution): boolean {
  return [standardInput, standardOutput, standardError].some(({ kind }) => kind === 'socket');
}

/** The steps that set up standard input, output and error. */
export function streamSteps(execution: Execution, step: Step): SpawnStep[] {
  const { standardInput, standardOutput: output, standardError: error, ttyPath } = execution;
  const input: Input =
    standardInput.kind === 'tty' && !stepsWithTerminal.includes(step) ? { kind: 'null' } : standardInput;
  const sharesInput = (other: Output): boolean =>
    (input.kind === 'tty' && other.kind === 'tty') ||
    (input.kind === 'file' && other.kind === 'file' && other.path === input.path);

  const open = (fd: number, where: Output): SpawnStep => {
    if (where.kind === 'log' || where.kind === 'socket') return [where.kind, fd];
    if (sharesInput(where)) return ['dup', fd, 0];
    if ('path' in where) return ['open', fd, where.kind === 'file' ? 'write' : where.kind, where.path];
    if (where.kind === 'inherit' && input.kind !== 'null' && input.kind !== 'data') return ['dup', fd, 0];
    const onTerminal = where.kind === 'tty' || (where.kind === 'inherit' && standardInput.kind === 'tty');
    return ['open', fd, 'write', onTerminal ? ttyPath : '/dev/null'];
  };
  // Two openings of one file would each write over the other's lines.
  const followsOutput = error.kind === 'inherit' || JSON.stringify(error) === JSON.stringify(output);
  return [
    ...inputSteps(input, execution, sharesInput(output) || sharesInput(error)),
    open(1, output),
    followsOutput && output.kind !== 'log' ? ['dup', 2, 1] : open(2, followsOutput ? output : error),
  ];
}

function inputSteps(input: Input, { standardInputData, ttyPath }: Execution, alsoOutput: boolean): SpawnStep[] {
  switch (input.kind) {
    case 'null':
      return [['open', 0, 'read', '/dev/null']];
    case 'socket':
      return [['socket', 0]];
    case 'data':
      return [['data', standardInputData]];
    case 'file':
      return [['open', 0, alsoOutput ? 'update' : 'read', input.path]];
    case 'tty':
      return [
        ['open', 0, 'update', ttyPath],
        ['terminal', Number(input.force)],
      ];
  }
}
