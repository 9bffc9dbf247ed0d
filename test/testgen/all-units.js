import { readdirSync, readFileSync } from 'node:fs';
import { readUnitText } from '../../src/model/unit-text.ts';
import { generateCases } from '../../src/testgen/generate.ts';

const directory = new URL('units/', import.meta.url);

export function casesForUnit(topic, options) {
  const { service } = readUnitText(`${topic}.service`, readFileSync(new URL(`${topic}.service`, directory), 'utf8'));
  return generateCases(topic, service, options);
}

/** A unit gets cases only for what those before it do not reach. `notify` is first, and so gets all of its own. */
export function casesForAllUnits() {
  const reached = new Set();
  const topics = new Set(['notify', ...readdirSync(directory).map((name) => name.replace('.service', ''))]);
  return [...topics].flatMap((topic) => casesForUnit(topic, { reached }));
}
