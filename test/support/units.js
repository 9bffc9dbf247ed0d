import assert from 'node:assert/strict';
import { readUnitText } from '../../src/model/unit-text.ts';

/** A unit as the real reader makes it from this text, which must give no cause for complaint. */
export function unitFrom(name, text) {
  const unit = readUnitText(name, text);
  assert.deepEqual(unit.problems, []);
  return unit;
}

/** The settings of a service whose `[Service]` section has these lines. */
export const configFrom = (...lines) => unitFrom('model.service', `[Service]\n${lines.join('\n')}\n`).service;
