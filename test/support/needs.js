import { existsSync } from 'node:fs';

const directories = [...process.env.PATH.split(':'), '/usr/sbin', '/sbin'];

export const findProgram = (name) =>
  (name.startsWith('/') ? [name] : directories.map((path) => `${path}/${name}`)).find(existsSync);

/**
 * The options for a test that needs `root`, or programs and files from Debian packages.
 * Where one is missing, the test is skipped with that reason. In CI it runs all the same, and so fails.
 */
export function needs(...things) {
  const missing = things.filter((thing) => (thing === 'root' ? process.getuid() !== 0 : !findProgram(thing)));
  return missing.length === 0 || process.env.CI ? {} : { skip: `needs ${missing.join(', ')}` };
}
