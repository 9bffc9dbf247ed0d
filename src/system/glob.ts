import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from './errors.ts';

export function isGlob(text: string): boolean {
  return /[*?[]/.test(text);
}

/** Matches as fnmatch(3) does with FNM_NOESCAPE: a backslash is an ordinary character in a unit's name. */
export function matchesGlob(text: string, pattern: string): boolean {
  const tokens = pattern.match(/\[[!^]?\]?[^\]]*\]|[^]/gu) ?? [];
  const characters = [...text];
  // Going back only to the last star keeps this linear in each, where a regular expression could take for ever.
  let [token, at, star, resume] = [0, 0, -1, 0];
  while (at < characters.length) {
    if (tokens[token] === '*') [star, resume] = [token++, at];
    else if (matchesToken(characters[at] ?? '', tokens[token])) [token, at] = [token + 1, at + 1];
    else if (star >= 0) [token, at] = [star + 1, ++resume];
    else return false;
  }
  return tokens.slice(token).every((rest) => rest === '*');
}

function matchesToken(character: string, token: string | undefined): boolean {
  if (!token?.startsWith('[') || token.length < 3) return token === '?' || token === character;
  const negated = /^\[[!^]/.test(token);
  const ranges = [...token.slice(negated ? 2 : 1, -1).matchAll(/([^])(?:-([^]))?/gu)];
  return negated !== ranges.some(([, low = '', high = low]) => low <= character && character <= high);
}

/** The existing paths that an absolute pattern matches, sorted. */
export function expandGlob(pattern: string): string[] {
  let paths = ['/'];
  for (const part of pattern.split('/').filter(Boolean)) {
    const matches = (name: string): boolean =>
      matchesGlob(name, part) && (part.startsWith('.') || !name.startsWith('.'));
    paths = paths.flatMap((parent) =>
      (isGlob(part) ? listDirectory(parent).filter(matches) : [part]).map((name) => join(parent, name)),
    );
  }
  return paths.filter((path) => existsSync(path));
}

/** Sorted, and empty for a directory that cannot be read. */
export function listDirectory(path: string): string[] {
  return attempt(() => readdirSync(path).sort()) ?? [];
}
