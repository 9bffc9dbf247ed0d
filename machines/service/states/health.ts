import type { ProbeRole } from '../config.ts';
import { service } from '../setup.ts';

const begin = (role: ProbeRole) => ({ type: 'beginProbe', params: { role } }) as const;

const livenessFailed = [
  { guard: 'probeThresholdReached', target: '#healthOff', actions: ['countProbeFailure', 'raiseWatchdogMissed'] },
  { target: 'resting', actions: 'countProbeFailure' },
] as const;

/** A readiness probe is tried until it passes or the start times out. A liveness probe then takes a watchdog's place. */
export const health = service.createStateConfig({
  initial: 'off',
  states: {
    off: { id: 'healthOff', on: { 'health.await': 'readiness', 'health.watch': 'liveness' } },
    readiness: {
      initial: 'probing',
      on: { 'health.stop': 'off' },
      states: {
        probing: {
          entry: begin('readiness'),
          exit: 'endProbe',
          after: { probeTimeout: 'resting' },
          on: {
            'probe.ended': [
              { guard: 'probePassed', target: '#healthOff', actions: 'raiseReady' },
              { target: 'resting' },
            ],
          },
        },
        resting: { after: { readinessRetry: 'probing' } },
      },
    },
    liveness: {
      initial: 'resting',
      on: { 'health.stop': 'off' },
      states: {
        resting: { after: { probeInterval: 'probing' } },
        probing: {
          entry: begin('liveness'),
          exit: 'endProbe',
          after: { probeTimeout: livenessFailed },
          on: {
            'probe.ended': [
              { guard: 'probePassed', target: 'resting', actions: 'resetProbeFailures' },
              ...livenessFailed,
            ],
          },
        },
      },
    },
  },
});
