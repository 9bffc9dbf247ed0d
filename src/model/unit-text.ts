import { findLayout } from '../system/layout.ts';
import { standardDraft } from '../units/defaults.ts';
import { buildUnit, type LoadedUnit } from '../units/loading/loaded-unit.ts';
import { UnitIndex } from '../units/loading/unit-index.ts';

/** Reads a unit that is in no file, with the built-in defaults and nothing of this machine's units. */
export function readUnitText(name: string, text: string): LoadedUnit {
  const index = new UnitIndex({ ...findLayout({}), unitPath: [], runsSystemUnits: false }, []);
  const file = { fragmentPath: name, realPath: name, files: [{ path: name, text }] };
  return buildUnit(index, { names: [name], state: 'found', ...file, links: [], problems: [] }, standardDraft);
}
