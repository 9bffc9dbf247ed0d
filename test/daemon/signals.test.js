import assert from 'node:assert/strict';
import { test } from 'node:test';
import { signalHandler } from '../../src/daemon/signals.ts';

const SIGINT = 2;

function isForcedBy(sender, at) {
  let isForced = false;
  const supervisor = {
    state: 'running',
    shutDown: () => (supervisor.state = 'stopping'),
    forceShutdown: () => (isForced = true),
  };
  const handle = signalHandler({ supervisor }, 'reload');
  handle({ signal: SIGINT, sender: 100, at: 0 });
  handle({ signal: SIGINT, sender, at });
  return isForced;
}

test('a second SIGINT forces the end, unless it is an echo of the first', () => {
  assert.deepEqual(
    [isForcedBy(100, 1), isForcedBy(100, 50), isForcedBy(200, 50), isForcedBy(200, 1500)],
    [false, true, false, true],
  );
});
