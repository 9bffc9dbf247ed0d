import { getSystemErrorMap } from 'node:util';

/** A problem that is the user's to fix. It is shown as its message alone, with no stack. */
export class UserError extends Error {
  readonly status: number;

  constructor(message: string, status = 1) {
    super(message);
    this.status = status;
  }
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}

/** The cause alone, without the call and the path that Node adds: the caller says what could not be done. */
export function describeError(error: unknown): string {
  const { errno } = (error ?? {}) as NodeJS.ErrnoException;
  if (errno !== undefined) return describeErrno(Math.abs(errno));
  return error instanceof Error ? error.message : String(error);
}

export function describeErrno(errno: number): string {
  return getSystemErrorMap().get(-errno)?.[1] ?? `error ${errno}`;
}

/** For a look at the file system where any failure means "not there". */
export function attempt<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}
