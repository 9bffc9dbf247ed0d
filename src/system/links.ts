import { readlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from './errors.ts';

const MOST_LINKS = 32;

/** Where a symbolic link leads, one step on, as if `root` were `/`. Undefined for anything but a link. */
export function linkTarget(path: string, root: string): string | undefined {
  const target = attempt(() => readlinkSync(path));
  if (target === undefined || target === '/dev/null') return target;
  return target.startsWith('/') ? join(root, target) : join(dirname(path), target);
}

/** The end of a chain of links, whether or not anything is there. In a loop, it is one of the links. */
export function finalTarget(path: string, root: string): string {
  let end = path;
  for (let steps = 0, next = linkTarget(end, root); next !== undefined && steps < MOST_LINKS; steps++) {
    end = next;
    next = linkTarget(end, root);
  }
  return end;
}

/** A path as a system that runs from `root` would see it. */
export function withoutRoot(path: string, root: string): string {
  return root !== '/' && path.startsWith(`${root}/`) ? path.slice(root.length) : path;
}
