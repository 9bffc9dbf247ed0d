import { existsSync, mkdirSync, readFileSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { printable, toBytes } from '../../system/bytes.ts';
import { attempt, UserError } from '../../system/errors.ts';
import { formatProblem } from '../../units/problem.ts';
import { unitName } from '../names.ts';
import { clientVerb, type ClientCall } from '../verb.ts';
import { directoryFor } from './enable.ts';
import { openCatalog } from '../../units/loading/catalog.ts';

export const edit = clientVerb({
  usage: 'edit <unit..>',
  summary: 'Change units with a drop-in, in $SYSTEMD_EDITOR, $EDITOR or $VISUAL',
  examples: {
    'edit nginx': 'Override some settings',
    'edit --full --force web': 'Write a new unit',
    'edit --stdin nginx < limits.conf': 'Set the drop-in from a script',
  },
  heeds: ['full', 'force', 'drop-in', 'stdin', 'runtime', 'root'],
  async run(call) {
    const { args, flags, io, layout } = call;
    const catalog = openCatalog(layout);
    const dropIn = (flags['drop-in'] ?? 'override').replace(/(\.conf)?$/, '.conf');
    if (!/^[^/.][^/]*$/.test(dropIn)) throw new UserError(`--drop-in=${flags['drop-in']}: use a plain file name`);
    const input = flags.stdin ? await call.readInput() : undefined;
    for (const { name, loadState, sources } of args.map((text) => catalog.read(unitName(text)))) {
      if (sources.state === 'masked') throw new UserError(`Cannot edit ${name}: it is masked.`);
      if (loadState === 'not-found' && !flags.force)
        throw new UserError(`No files found for ${name}. To create it, add --force --full.`);
      const path = join(directoryFor(call, layout), flags.full ? name : `${name}.d/${dropIn}`);
      const before = attempt(() => readFileSync(path)) ?? toBytes(flags.full ? (sources.files[0]?.text ?? '') : '');
      if (!(await replace(path, before, input, call))) {
        io.err(`${path} is left as it was, since the new text is ${existsSync(path) ? 'the same or ' : ''}empty.\n`);
        continue;
      }
      catalog.rescan();
      for (const problem of catalog.read(name).problems) io.err(`${printable(formatProblem(problem))}\n`);
    }
    await call.ask('daemon-reload');
    return 0;
  },
});

/** The daemon reads files as they change, so the text is written beside the file and then takes its place. */
async function replace(path: string, before: Buffer, input: Buffer | undefined, call: ClientCall): Promise<boolean> {
  const draft = join(dirname(path), `.#${basename(path)}`);
  const madeDirectory = mkdirSync(dirname(path), { recursive: true });
  if (existsSync(draft))
    throw new UserError(`${draft} is left from another edit. Keep what you need of it, and remove it.`);
  writeFileSync(draft, input ?? before, { flag: 'wx', mode: attempt(() => statSync(path).mode) ?? 0o644 });
  const hasFailed = !input && !(await runEditor(draft, call));
  const after = readFileSync(draft);
  const isChanged = after.toString().trim() !== '' && !(after.equals(before) && (existsSync(path) || hasFailed));
  if (isChanged && hasFailed) throw new UserError(`The editor failed. What it wrote is in ${draft}.`);
  if (isChanged) renameSync(draft, path);
  else rmSync(draft);
  if (!isChanged && madeDirectory) attempt(() => rmdirSync(dirname(path)));
  if (hasFailed) throw new UserError('The editor failed. Name one in $EDITOR, or use --stdin.');
  return isChanged;
}

async function runEditor(path: string, { env }: ClientCall): Promise<boolean> {
  const editor =
    env.SYSTEMD_EDITOR || env.EDITOR || env.VISUAL || '"$(command -v editor || command -v nano || echo vi)"';
  const { execa } = await import('execa');
  const { failed } = await execa('/bin/sh', ['-c', `${editor} "$1"`, 'sh', path], { stdio: 'inherit', reject: false });
  return !failed;
}
