import assert from 'node:assert/strict';
import { test } from 'node:test';
import { statelyTranslator } from '../../src/inspector/stately-translator.ts';

test('an actor that went away during a gap in the stream is reported as stopped', () => {
  const sent = [];
  const translate = statelyTranslator((event) => sent.push(event), new Map([['target', '{}']]));
  for (const actor of ['a.target', 'b.target'])
    translate({ type: 'actor', actor, machine: 'target', snapshot: { status: 'active', value: 'active' } });
  translate({ type: 'census', actors: ['a.target'] });
  assert.deepEqual(
    sent.map(({ sessionId, snapshot }) => `${sessionId} ${snapshot.status}`),
    ['a.target active', 'b.target active', 'b.target stopped'],
  );
});
