import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './tools.js';

/**
 * To prepare a git URL, npm runs `npm install` in a temporary clone, and lets it inherit --global. That replaces the
 * package's destination with a link to the clone. npm would then unpack through the link and delete the result with
 * the clone, so this puts the empty directory back. A link made by `npm link` leads to no such clone, and stays.
 */
export function undoGlobalLink() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: isInnerInstall } = process.env;
  // The inner install still needs its link. npm runs `prepare` once more after it.
  if (!prefix || isInnerInstall || !root.includes('/_cacache/tmp/git-clone')) return;
  const { name } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const destination = join(prefix, 'lib/node_modules', name);
  const isLink = existsSync(destination) && lstatSync(destination).isSymbolicLink();
  if (!isLink || realpathSync(destination) !== realpathSync(root)) return;
  unlinkSync(destination);
  mkdirSync(destination);
}
