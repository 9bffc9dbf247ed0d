export interface Place {
  readonly file: string;
  /** 0 for the file as a whole. */
  readonly line: number;
}

/** After a warning the unit is still usable, and after an error it is not. */
export interface Problem extends Place {
  readonly severity: 'warning' | 'error';
  readonly message: string;
}

/** A value that cannot be used. Its message gives the cause and the way out; the reader adds where it is. */
export class BadValue extends Error {
  /** Whether the unit would be unsafe or meaningless to run without the setting. */
  readonly fatal: boolean;

  constructor(message: string, { fatal = false } = {}) {
    super(message);
    this.fatal = fatal;
  }
}

export function formatPlace({ file, line }: Place): string {
  return line > 0 ? `${file}:${line}` : file;
}

export function formatProblem(problem: Problem): string {
  return `${formatPlace(problem)}: ${problem.message}`;
}
