import { hostname, release } from 'node:os';
import { dirname } from 'node:path';
import { findGroup, findUser, ownGid, ownUid } from '../../system/accounts.ts';
import { architecture, bootId, machineId, osRelease, readFact, readField } from '../../system/host.ts';
import type { Layout } from '../../system/layout.ts';
import { parseName, unescapeName, type UnitName } from '../name.ts';
import { BadValue } from '../problem.ts';

export interface Subject {
  readonly name: string;
  /** The real path of the unit's file. */
  readonly path: string;
  readonly layout: Layout;
}

type Facts = Subject & UnitName;

const lastPart = (prefix: string): string => prefix.slice(prefix.lastIndexOf('-') + 1);
const shortHostname = (): string => hostname().replace(/\..*/, '');
const temporary = (fallback: string): string => process.env.TMPDIR || fallback;

const specifiers: Readonly<Record<string, (facts: Facts) => string>> = {
  '%': () => '%',
  n: ({ name }) => name,
  N: ({ name, type }) => name.slice(0, -type.length - 1),
  p: ({ prefix }) => prefix,
  P: ({ prefix }) => unescapeName(prefix),
  i: ({ instance }) => instance ?? '',
  I: ({ instance }) => unescapeName(instance ?? ''),
  j: ({ prefix }) => lastPart(prefix),
  J: ({ prefix }) => unescapeName(lastPart(prefix)),
  f: ({ prefix, instance }) => `/${unescapeName(instance || prefix)}`.replace(/^\/\/$/, '/'),
  y: ({ path }) => path,
  Y: ({ path }) => dirname(path),

  t: ({ layout }) => layout.bases.Runtime,
  S: ({ layout }) => layout.bases.State,
  C: ({ layout }) => layout.bases.Cache,
  L: ({ layout }) => layout.bases.Logs,
  E: ({ layout }) => layout.bases.Configuration,
  d: ({ layout, name }) => `${layout.bases.Runtime}/credentials/${name}`,
  T: () => temporary('/tmp'),
  V: () => temporary('/var/tmp'),

  // These describe the manager's user, not the one in User=.
  u: () => findUser(String(ownUid()))?.name ?? String(ownUid()),
  U: () => String(ownUid()),
  g: () => findGroup(String(ownGid()))?.name ?? String(ownGid()),
  G: () => String(ownGid()),
  h: ({ layout }) => layout.home,
  s: () => findUser(String(ownUid()))?.shell ?? '/bin/sh',

  H: () => hostname(),
  l: shortHostname,
  q: () => readField(readFact('/etc/machine-info'), 'PRETTY_HOSTNAME') || shortHostname(),
  m: machineId,
  b: bootId,
  v: () => release(),
  a: architecture,
  o: () => osRelease('ID'),
  w: () => osRelease('VERSION_ID'),
  W: () => osRelease('VARIANT_ID'),
  B: () => osRelease('BUILD_ID'),
  M: () => osRelease('IMAGE_ID'),
  A: () => osRelease('IMAGE_VERSION'),
};

/** A percent sign before anything but a letter, a digit or another percent sign stands for itself. */
export function expandSpecifiers(text: string, subject: Subject): string {
  return text.replace(/%([A-Za-z\d%])/g, (whole, letter: string) => {
    const specifier = specifiers[letter];
    const name = parseName(subject.name);
    if (!specifier || !name) throw new BadValue(`${whole} is not a specifier: write %% for a percent sign`);
    return specifier({ ...subject, ...name });
  });
}
