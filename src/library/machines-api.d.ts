import type { AnyStateMachine } from 'xstate';

/** The charts that the daemon runs. They are pure: each emits its effects, and starts no process. */
export const machines: Readonly<
  Record<'manager' | 'service' | 'target' | 'socket' | 'timer' | 'path', AnyStateMachine>
>;

/** For `createActor`. The charts use a delay of Infinity for "never", which XState's own clock fires after 1 ms. */
export const clock: {
  setTimeout(ring: () => void, delay: number): () => void;
  clearTimeout(cancel: () => void): void;
};
