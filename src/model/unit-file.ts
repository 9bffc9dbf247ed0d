import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { ServiceConfig } from '../../machines/service/config.ts';
import { UserError } from '../system/errors.ts';
import type { Layout } from '../system/layout.ts';
import type { LoadedUnit } from '../units/loading/loaded-unit.ts';
import { completeName, instantiate, parseName } from '../units/name.ts';
import { openCatalog } from '../units/loading/catalog.ts';
import { fileNamedBy } from '../units/unit-argument.ts';

export type LoadedService = LoadedUnit & { readonly service: ServiceConfig };

/** Reads the service in a file, or else the installed one of that name, with its drop-ins and tend.conf's defaults. */
export function readService(text: string, cwd: string, layout: Layout): LoadedService {
  const path = fileNamedBy(text, cwd);
  if (path && !existsSync(path)) throw new UserError(`${text}: there is no such file.`);
  const name = path ? basename(path) : completeName(text);
  if (!parseName(name) || !name.endsWith('.service'))
    throw new UserError(`${text} is not a service: give a file or a unit whose name ends in .service.`);
  const catalog = openCatalog(layout, path ? [path] : []);
  const unit = catalog.read(instantiate(name, 'instance'));
  if (unit.loadError || !unit.service) throw new UserError(unit.loadError ?? `${text} is not a service.`);
  return { ...unit, service: unit.service };
}
