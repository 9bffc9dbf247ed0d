// Gets a fresh clone ready for `npm start` or `npm test`. The arguments name other programs that must be there.
// It uses nothing but Node, since nothing else may be installed yet.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compiler, requireProgram, root } from './tools.js';

for (const program of [compiler, ...process.argv.slice(2)]) requireProgram(program);

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  run('npm', 'ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund');
}
const builtAt = Math.min(changedAt('dist/keeper'), changedAt('dist/daemon.js'));
if (['src', 'machines', 'package.json', 'package-lock.json'].some((path) => changedAt(path) > builtAt)) {
  run(process.execPath, 'src/build/build.js');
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

/**
 * @param {string} program
 * @param {string[]} args
 */
function run(program, ...args) {
  const { status } = spawnSync(program, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
