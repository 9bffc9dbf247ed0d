import { exitStatuses } from '../../system/exit-status.ts';

/** A step before exec that cannot work. The command then exits with that step's status of the 200 range. */
export class SetupFailure extends Error {
  readonly status: number;

  constructor(step: string, message: string) {
    super(message);
    this.status = exitStatuses.get(step) ?? 1;
  }
}
