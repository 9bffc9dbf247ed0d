import { readUnitText } from '../model/unit-text.ts';
import { decodeText } from '../system/text-file.ts';
import { parseName } from '../units/name.ts';
import type * as api from './api.d.ts';

export const parseUnit: typeof api.parseUnit = (name, text) => {
  if (!parseName(name)) throw new TypeError(`"${name}" is not a unit's name, such as web.service`);
  const { description, loadState, problems, unenforced, dependencies, service, activator } = readUnitText(
    name,
    decodeText(Buffer.from(text)),
  );
  return {
    name,
    description,
    usable: loadState === 'loaded',
    problems,
    unenforced: unenforced.map((setting) => setting.name),
    dependencies,
    input: { name, config: service ?? activator },
  };
};
