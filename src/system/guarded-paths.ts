// The daemon works with its own privileges in directories that services own. A service could swap any name there for
// a symbolic link, so every path is walked one held descriptor at a time.
import * as fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { ownUid } from './accounts.ts';
import { attempt, errorCode, UserError } from './errors.ts';

/** O_PATH, which Node does not name, holds a file without opening it. */
const HOLD = 0o10000000 | fs.constants.O_NOFOLLOW;
const MOST_LINKS = 32;

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

/** Makes a directory and its parents. With an owner, an existing one is given to that owner and mode too. */
export function prepareDirectory(path: string, mode: number, owner: Owner | null): void {
  const isNew = !fs.existsSync(path);
  inDirectory(path, { create: true }, (directory) => {
    if (isNew || owner) fs.chmodSync(directory, mode);
    const { uid, gid } = fs.statSync(directory);
    if (owner && (uid !== owner.uid || gid !== owner.gid)) giveTree(directory, owner);
  });
}

/** For a socket or a FIFO that has just been made. Anything else in its place is left alone. */
export function giveNode(path: string, { uid, gid }: Owner): void {
  inDirectory(dirname(path), { create: false }, (parent) =>
    holding(`${parent}/${basename(path)}`, (held, stats) => {
      if ((!stats.isSocket() && !stats.isFIFO()) || stats.nlink > 1)
        throw new UserError('something else has taken its place');
      fs.chownSync(held, uid, gid);
    }),
  );
}

export function makeLink(path: string, target: string): void {
  inDirectory(dirname(path), { create: true }, (parent) => {
    const link = `${parent}/${basename(path)}`;
    if (attempt(() => fs.readlinkSync(link)) !== target) fs.symlinkSync(target, link);
  });
}

/** What is not there needs no removing. A link is removed, not followed. */
export function removePath(path: string, { recursive = false } = {}): void {
  try {
    inDirectory(dirname(path), { create: false }, (parent) =>
      (recursive ? removeTree : fs.unlinkSync)(Buffer.from(`${parent}/${basename(path)}`)),
    );
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  }
}

/** `use` gets a path that keeps meaning the same directory, whatever is renamed meanwhile. */
function inDirectory(path: string, { create }: { create: boolean }, use: (directory: string) => void): void {
  const names = ['/', ...path.split('/')];
  let fd = fs.openSync('/', HOLD);
  try {
    for (let links = 0, name = names.shift(); name !== undefined; name = names.shift()) {
      if (name === '') continue;
      const step = name === '/' ? name : `${pathOf(fd)}/${name}`;
      if (create && !attempt(() => fs.lstatSync(step))) {
        fs.mkdirSync(step);
        holding(step, (made, stats) => stats.isDirectory() && fs.chmodSync(made, 0o755));
      }
      const next = fs.openSync(step, HOLD);
      const stats = fs.fstatSync(next);
      fs.closeSync(stats.isDirectory() ? fd : next);
      if (stats.isDirectory()) fd = next;
      else if (!stats.isSymbolicLink()) throw new UserError(`${name} is not a directory`);
      else if (++links > MOST_LINKS) throw new UserError(`${name} is a loop of symbolic links`);
      else names.unshift(...trustedTarget(step, name, fs.fstatSync(fd), stats));
    }
    use(pathOf(fd));
  } finally {
    fs.closeSync(fd);
  }
}

/** A link is followed only if no other user can have made it, or put another in its place. */
function trustedTarget(path: string, name: string, parent: fs.Stats, link: fs.Stats): string[] {
  const isOurs = ({ uid }: fs.Stats): boolean => uid === 0 || uid === ownUid();
  const othersMayRename = (parent.mode & 0o1002) === 0o002;
  if (!isOurs(link) || !isOurs(parent) || othersMayRename) {
    throw new UserError(`${name} is a symbolic link that another user controls`);
  }
  const target = fs.readlinkSync(path);
  return [...(target.startsWith('/') ? ['/'] : []), ...target.split('/')];
}

const pathOf = (fd: number): string => `/proc/self/fd/${fd}`;

function holding(path: fs.PathLike, use: (held: string, stats: fs.Stats) => unknown): void {
  const fd = fs.openSync(path, HOLD);
  try {
    use(pathOf(fd), fs.fstatSync(fd));
  } finally {
    fs.closeSync(fd);
  }
}

function entriesOf(directory: string): Buffer[] {
  return fs.readdirSync(directory, 'buffer').map((name) => Buffer.concat([Buffer.from(`${directory}/`), name]));
}

/** The top comes last, so that an interrupted change is taken up again. A file with a second name may be anyone's. */
function giveTree(directory: string, owner: Owner): void {
  for (const entry of entriesOf(directory)) {
    holding(entry, (held, stats) => {
      if (stats.isDirectory()) giveTree(held, owner);
      else if (!stats.isSymbolicLink() && stats.nlink === 1) fs.chownSync(held, owner.uid, owner.gid);
    });
  }
  fs.chownSync(directory, owner.uid, owner.gid);
}

function removeTree(path: Buffer): void {
  holding(path, (held, stats) => {
    if (!stats.isDirectory()) return fs.unlinkSync(path);
    for (const entry of entriesOf(held)) removeTree(entry);
    fs.rmdirSync(path);
  });
}
