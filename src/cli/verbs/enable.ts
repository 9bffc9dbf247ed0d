import { join, resolve } from 'node:path';
import type { RequestType } from '../../../machines/manager/job.ts';
import { printable } from '../../system/bytes.ts';
import { UserError } from '../../system/errors.ts';
import { isGlob } from '../../system/glob.ts';
import type { Layout } from '../../system/layout.ts';
import { findAdminLinks, unitFileState } from '../../units/install/enablement.ts';
import { Installer } from '../../units/install/installer.ts';
import { readPresets } from '../../units/install/presets.ts';
import { instantiate, isTemplate } from '../../units/name.ts';
import { runJobs } from '../jobs.ts';
import { matcherFor, unitName } from '../names.ts';
import type { Call, FilesCall, Verb } from '../verb.ts';

type Change = (installer: Installer, names: readonly string[], call: FilesCall) => void;

/** A verb that changes links. `now` is the job that `--now` adds. */
function installVerb(
  usage: string,
  summary: string,
  examples: Verb['examples'],
  change: Change,
  now?: RequestType,
): Verb {
  return {
    kind: 'files',
    usage,
    summary,
    examples,
    heeds: [
      ...(now ? (['now'] as const) : []),
      ...(usage.startsWith('preset') ? (['preset-mode'] as const) : []),
      'force',
      'root',
      'runtime',
      'global',
      'quiet',
    ],
    async run(call) {
      const { args, flags, io, catalog, daemon } = call;
      const report = (message: string): void => (flags.quiet ? undefined : io.err(`${printable(message)}\n`));
      const installer = new Installer(catalog, {
        directory: directoryFor(call, catalog.index.layout),
        force: Boolean(flags.force),
        report,
      });
      catalog.rescan();
      const takesPaths = /^(enable|reenable|link) /.test(usage);
      const names = args.flatMap((text) => {
        if (usage.startsWith('link ') || (takesPaths && text.includes('/')))
          return installer.link(resolve(flags.root ? '/' : io.cwd, text));
        return isGlob(text) ? [...catalog.index.entries.keys()].filter(matcherFor([text])) : unitName(text);
      });
      // An alias means nothing once it has been disabled.
      const units = names.map((name) => catalog.index.resolve(name).name);
      try {
        change(installer, names, call);
      } finally {
        daemon?.supervisor.engine.definitions.refresh();
      }
      if (!flags.now || !now) return 0;
      if (!daemon) {
        report(`No daemon is running, so --now has no effect.`);
        return 0;
      }
      const instances = units.map((name) => instantiate(name, catalog.read(name).install.defaultInstance));
      const loaded = daemon.supervisor
        .loadedUnits()
        .filter(matcherFor(instances.filter(isTemplate).map((name) => name.replace('@.', '@*.'))));
      const ofTemplates = now === 'stop' && instances.some(isTemplate) ? loaded : [];
      return runJobs(daemon.supervisor, call, now, [...instances.filter((name) => !isTemplate(name)), ...ofTemplates]);
    },
  };
}

/** Where links and edits go. */
export function directoryFor({ flags }: Call, layout: Layout): string {
  if (flags.global) return join(layout.root, '/etc/systemd/user');
  if (!flags.runtime) return layout.configDirectory;
  const directory = join(layout.root, '/run/systemd/system');
  if (layout.adminDirectories.includes(directory)) return directory;
  throw new UserError("--runtime needs the system's own search path, which has /run/systemd/system.");
}

const enable: Change = (installer, names, { io, flags }) => {
  if (installer.enable(names) || flags.quiet || names.length === 0) return;
  io.err(`Nothing to enable: there is no WantedBy=, RequiredBy= or Alias= in [Install] of ${names.join(', ')}.\n`);
};

const preset: Change = (installer, names, { catalog, flags }) => {
  const presetOf = readPresets(catalog.index.layout);
  for (const name of names.filter((other) => catalog.index.resolve(other).name === other)) {
    const { action, instances } = presetOf(name);
    const wanted =
      instances.length > 0 && isTemplate(name) ? instances.map((instance) => instantiate(name, instance)) : [name];
    const lacksInstance = wanted.some((unit) => isTemplate(unit) && !catalog.read(unit).install.defaultInstance);
    if (action === 'enable' && flags['preset-mode'] !== 'disable-only' && !lacksInstance) installer.enable(wanted);
    if (action === 'disable' && flags['preset-mode'] !== 'enable-only') installer.disable([name], { keepLinked: true });
  }
};

const presetAll: Change = (installer, _names, call) => {
  const { catalog } = call;
  const links = findAdminLinks(catalog.index.layout);
  const isChoice = (name: string): boolean =>
    ['enabled', 'disabled'].includes(unitFileState(catalog, name, links) ?? '');
  preset(
    installer,
    [...catalog.index.entries].flatMap(([name, { kind }]) => (kind === 'file' && isChoice(name) ? [name] : [])),
    call,
  );
};

export const installVerbs: readonly Verb[] = [
  installVerb(
    'enable <unit..>',
    'Have units start with the daemon',
    {
      'enable --now nginx': 'Enable it and start it',
      'enable ./web.service': 'Link a file into the search path, and enable it',
    },
    enable,
    'start',
  ),
  installVerb(
    'disable <unit..>',
    'Remove the links that enable units',
    { 'disable --now nginx': 'Disable it and stop it' },
    (installer, names) => installer.disable(names),
    'stop',
  ),
  installVerb(
    'reenable <unit..>',
    'Disable units and enable them again',
    { 'reenable web': 'Apply a changed [Install] section' },
    (installer, names, call) => {
      const units = names.map((name) => call.catalog.index.resolve(name).name);
      installer.disable(units, { keepLinked: true });
      enable(installer, units, call);
    },
    'try-restart',
  ),
  installVerb(
    'preset <unit..>',
    'Enable or disable units as the preset files say',
    { 'preset nginx': 'Return it to the default' },
    preset,
  ),
  installVerb(
    'preset-all',
    'Apply the preset files to every unit',
    { 'preset-all --root=/mnt': 'Set up an image' },
    presetAll,
  ),
  installVerb(
    'mask <unit..>',
    'Make units impossible to start',
    { 'mask --now cron': 'Stop it, and keep it from starting' },
    (installer, names) => names.forEach((name) => installer.mask(name)),
    'stop',
  ),
  installVerb('unmask <unit..>', 'Undo a mask', { 'unmask cron': 'Let it start again' }, (installer, names) =>
    names.forEach((name) => installer.unmask(name)),
  ),
  installVerb(
    'link <file..>',
    'Bring unit files from elsewhere into the search path',
    { 'link /opt/app/app.service': 'Make it known as app' },
    () => undefined,
  ),
];
