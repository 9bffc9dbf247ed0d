import assert from 'node:assert/strict';
import { test } from 'node:test';
import { nameTransition } from '../../src/model/coverage.ts';
import { exploreService } from '../../src/model/explore.ts';
import { configFrom } from '../support/units.js';

const explore = (...lines) => exploreService(configFrom('ExecStart=/main', ...lines));
const reaches = ({ states }, key) => [...states].some((id) => id.split('.').at(-1) === key);

test('a plain service reaches no state that needs another setting', () => {
  const reach = explore();
  for (const key of ['running', 'stopSigkill', 'failed', 'byType', 'settle']) assert.ok(reaches(reach, key), key);
  for (const key of ['autoRestart', 'reload', 'exited', 'awaitingReady', 'armed']) assert.ok(!reaches(reach, key), key);
});

test('a timeout of infinity takes no transition, and eventless ones are included', () => {
  const names = [...explore('TimeoutStopSec=infinity').transitions].map(nameTransition);
  assert.ok(!names.some((name) => name.includes('after timeoutStop')));
  assert.ok(names.includes('active.settle: always [alive] -> running'));
});

test('a start limit of any size is reached', () => {
  const { transitions } = explore('Restart=always', '[Unit]', 'StartLimitBurst=100000');
  assert.ok([...transitions].map(nameTransition).includes('autoRestart.due: start [startLimitHit] -> failed'));
});
