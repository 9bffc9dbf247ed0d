import assert from 'node:assert/strict';
import { readUnitText } from '../../src/model/unit-text.ts';
import { findDirective } from '../../src/units/directives/table.ts';

/** A unit as the real reader makes it from this text, which must give no cause for complaint. */
export function unitFrom(name, text) {
  const unit = readUnitText(name, text);
  assert.deepEqual(unit.problems, []);
  return unit;
}

/** The settings of a service whose `[Service]` section has these lines. */
export const configFrom = (...lines) => unitFrom('model.service', `[Service]\n${lines.join('\n')}\n`).service;

/**
 * Units from words, as in `{ a: 'Requires=b.service Restart=always', 't.target': 'Wants=a.service' }`. Each word goes
 * into its directive's section. Services also get ExecStart= and the `common` words.
 */
export function unitsFrom(settings, common = '') {
  return Object.entries(settings).map(([key, own]) => {
    const name = key.includes('.') ? key : `${key}.service`;
    const words = `${name.endsWith('.service') ? `DefaultDependencies=no ExecStart=/main ${common}` : ''} ${own}`;
    const type = name.replace(/.*\.(.)/, (_, initial) => initial.toUpperCase());
    const section = (word) => ['Unit', 'X-Tend'].find((known) => findDirective(known, word.split('=')[0])) ?? type;
    const lines = (words.match(/\S+/g) ?? []).map((word) => `[${section(word)}]\n${word}\n`);
    return unitFrom(name, `[Unit]\n${lines.join('')}`);
  });
}
