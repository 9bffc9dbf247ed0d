import { systemClock } from '../runtime/clock.ts';
import type * as api from './machines-api.d.ts';

export { machines } from '../../machines/all.ts';

export const clock: typeof api.clock = {
  setTimeout: (ring, delay) => systemClock.at(systemClock.now() + delay, ring),
  clearTimeout: (cancel) => cancel(),
};
