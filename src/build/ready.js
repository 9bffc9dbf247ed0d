// Gets a fresh clone ready for `npm start` or `npm test`. The arguments name other programs that must be there.
// It uses nothing but Node, since nothing else may be installed yet.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies } from './dependencies.js';
import { compiler, requireProgram, root, runOrExit } from './tools.js';

for (const program of [compiler, ...process.argv.slice(2)]) requireProgram(program);

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) installDependencies();
const builtAt = Math.min(...['dist/keeper', 'dist/daemon.cjs', 'dist/daemon-program.js.cache'].map(changedAt));
if (['src', 'machines', 'package.json', 'package-lock.json'].some((path) => changedAt(path) > builtAt)) {
  runOrExit(process.execPath, 'src/build/build.js');
}

/**
 * The last change of a file, or of anything in a directory.
 * @param {string} path
 * @returns {number}
 */
function changedAt(path) {
  const full = join(root, path);
  if (!existsSync(full)) return 0;
  const stats = statSync(full);
  const inside = stats.isDirectory() ? readdirSync(full).map((name) => changedAt(join(path, name))) : [];
  return Math.max(stats.mtimeMs, ...inside);
}
