import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './tools.js';

const preface = `The files in this directory contain code from the packages below.

The keepers are linked statically with the C library of the system that built them: glibc (LGPL-2.1-or-later,
https://www.gnu.org/software/libc/) on Debian, or musl (MIT) on Alpine. Their whole source is in ../src/keeper, so that
they can be linked with another.`;

/** The notices of every package that is not just for development, and so of all that a bundle can hold. */
export function licenceNotices() {
  /** @type {{ packages: Record<string, { dev?: boolean }> }} */
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const notices = Object.entries(packages)
    .filter(([path, { dev }]) => path !== '' && !dev && existsSync(join(root, path)))
    .map(([path]) => noticeOf(join(root, path)));
  return `${[preface, ...new Set(notices)].join(`\n\n${'='.repeat(80)}\n`)}\n`;
}

/** @param {string} directory */
function noticeOf(directory) {
  /** @param {string} file */
  const read = (file) => readFileSync(join(directory, file), 'utf8').trim();
  const { name, version, license } = JSON.parse(read('package.json'));
  const texts = readdirSync(directory, { withFileTypes: true })
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|notice)/i.test(file.name))
    .map((file) => read(file.name));
  const heading = `${name} ${version} (${license ?? 'see below'})\nSource: https://www.npmjs.com/package/${name}`;
  return [heading, ...texts].join('\n\n');
}
