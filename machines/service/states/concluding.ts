import { service } from '../setup.ts';
import { release, run } from './shorthand.ts';

const last = (step: 'onFailure' | 'onSuccess', subState: string, target: string) =>
  service.createStateConfig({
    id: step,
    meta: { subState },
    entry: run(step),
    after: { stopPhaseLimit: { target, actions: ['killControl', release] } },
    on: {
      'control.ended': { target, actions: release },
      'keeper.lost': { target, actions: ['recordLostKeeper', release] },
    },
  });

/** The service has ended for good. These commands are told so, and cannot change its result. */
export const concluding = service.createStateConfig({
  meta: { activeState: 'deactivating' },
  initial: 'onSuccess',
  states: {
    onFailure: last('onFailure', 'on-failure', '#failed'),
    onSuccess: last('onSuccess', 'on-success', '#dead'),
  },
});
