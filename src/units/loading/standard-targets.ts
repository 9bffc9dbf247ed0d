import { typeOf } from '../name.ts';

const target = (description: string, ...lines: string[]): string =>
  ['[Unit]', `Description=${description}`, ...lines, ''].join('\n');

export const DEFAULT_TARGET = 'default.target';
export const MULTI_USER_TARGET = 'multi-user.target';

/** The targets that unit files name. A machine's boot is over before tend starts, so most are only points in the order. */
export const standardTargets: ReadonlyMap<string, string> = new Map(
  Object.entries({
    sysinit: target('The system is initialised', 'Wants=local-fs.target', 'After=local-fs.target'),
    basic: target(
      'Ready for services',
      'Requires=sysinit.target',
      'Wants=sockets.target timers.target paths.target',
      'After=sysinit.target sockets.target paths.target',
      'DefaultDependencies=no',
    ),
    'multi-user': target('All enabled services', 'Requires=basic.target', 'After=basic.target', 'AllowIsolate=yes'),
    graphical: target('All enabled services, and a desktop', 'Requires=multi-user.target', 'AllowIsolate=yes'),
    sockets: target('Sockets'),
    timers: target('Timers'),
    paths: target('Watched paths'),
    'local-fs-pre': target('Before local file systems'),
    'local-fs': target('Local file systems', 'After=local-fs-pre.target'),
    'remote-fs-pre': target('Before remote file systems'),
    'remote-fs': target('Remote file systems', 'After=remote-fs-pre.target'),
    swap: target('Swap'),
    'network-pre': target('Before the network'),
    network: target('The network is set up', 'After=network-pre.target'),
    'network-online': target('The network is reachable', 'After=network.target'),
    'nss-lookup': target('Host names can be looked up'),
    'nss-user-lookup': target('Users can be looked up'),
    rpcbind: target('The RPC port mapper'),
    'time-set': target('The clock is set'),
    'time-sync': target('The clock is synchronised', 'After=time-set.target'),
    shutdown: target('Shutdown', 'DefaultDependencies=no', 'RefuseManualStart=yes'),
    umount: target('Unmounting', 'DefaultDependencies=no', 'RefuseManualStart=yes'),
    final: target('The end of a shutdown', 'DefaultDependencies=no', 'RefuseManualStart=yes'),
  }).map(([name, text]) => [`${name}.target`, text]),
);

/** What is enabled for any other standard target, in systemd's directories, is a part of booting a machine. */
export const applicationTargets = ['multi-user', 'graphical', 'sockets', 'timers', 'paths'].map(
  (name) => `${name}.target`,
);

/** These describe the machine rather than anything to run. A dependency on one counts as met. */
export function describesMachine(name: string): boolean {
  return ['mount', 'automount', 'swap', 'device', 'slice', 'scope'].includes(typeOf(name));
}

export function bootsMachine(name: string): boolean {
  return /^(systemd-|(\w+-)?getty[@.-]|plymouth|udev\.)/.test(name);
}
