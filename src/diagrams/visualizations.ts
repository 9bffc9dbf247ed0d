import { join } from 'node:path';
import { machines } from '../../machines/all.ts';
import { packageDirectory } from '../system/installation.ts';
import { render, type Format } from './render.ts';

export const visualizationsDirectory = join(packageDirectory, 'visualizations');

const extensions: Readonly<Record<Format, string>> = { svg: 'svg', mermaid: 'mmd', json: 'json' };

/** What that directory should hold: each file's name, with its text. */
export async function visualizations(): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  for (const [name, machine] of Object.entries(machines)) {
    for (const [format, extension] of Object.entries(extensions))
      files.set(`${name}.${extension}`, await render(machine, format as Format));
  }
  return files;
}
