import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { logDirectory, loggedUnits, findLog } from '../../logs/files.ts';
import { mergeLogs } from '../../logs/merge.ts';
import { parseMoment } from '../../logs/moment.ts';
import { LogReader } from '../../logs/reader.ts';
import type { LogRecord } from '../../logs/record.ts';
import { attempt, UserError } from '../../system/errors.ts';
import { isGlob } from '../../system/glob.ts';
import { Catalog, openCatalog } from '../../units/loading/catalog.ts';
import { ignored, oneOf, outputFormats, several, single, toggle } from '../flags.ts';
import { print } from '../io.ts';
import { matcherFor, unitName } from '../names.ts';
import { formatRecord } from '../output/log-line.ts';
import { clientVerb, type ClientCall, type Verb } from '../verb.ts';
import { nextChange } from '../../logs/changes.ts';

const table = {
  unit: several('Only these units, or patterns', 'u'),
  'user-unit': { ...several(''), hidden: true },
  identifier: { ...several('', 't'), hidden: true },
  follow: toggle('Go on printing new lines', 'f'),
  lines: { ...single('Only the last so many lines, or all', 'n'), requiresArg: false },
  output: oneOf(outputFormats, "The format. `cat` gives the services' own lines, bare", 'o'),
  since: single('Only lines from this time on', 'S'),
  until: single('Only lines up to this time', 'U'),
  grep: single('Only lines that match this regular expression', 'g'),
  reverse: toggle('Print the newest line first', 'r'),
  boot: toggle('Only lines since the daemon was started', 'b'),
  quiet: toggle('Say nothing if there are no lines', 'q'),
  'no-tail': ignored(),
  'pager-end': ignored('e'),
  catalog: ignored('x'),
  all: ignored('a'),
  full: ignored('l'),
  'no-pager': ignored(),
  sync: ignored(),
  flush: ignored(),
} as const;

type LogsCall = ClientCall<typeof table>;
const BATCH = 64 * 1024;
const NEWLINE = Buffer.from('\n');

export const logs = clientVerb({
  usage: 'logs [unit..]',
  summary: "Print units' logs, with journalctl's flags. It needs no daemon",
  examples: {
    'logs -f nginx': 'Follow one log',
    "logs --since '10 min ago' -o json": 'Print all recent lines, for a program',
  },
  table,
  async run(call) {
    const { flags, io } = call;
    const answer = await call.ask('flush-logs');
    if (answer && answer.status !== 0) return answer.status;
    const place = answer ? (JSON.parse(answer.output) as LogPlace) : { ...call.layout, startedAt: 0 };
    if (flags.sync || flags.flush) return 0;
    if (existsSync(logDirectory(place))) accessSync(logDirectory(place), constants.R_OK);
    const catalog = openCatalog(call.layout);
    const identifierOf = identifiersIn(catalog);
    const [isWanted, matches, count] = [
      unitFilter(call, catalog, identifierOf),
      recordFilter(call, place),
      lineCount(call),
    ];
    const readers = new Map<string, LogReader>();
    const openNewLogs = (): void => {
      for (const unit of loggedUnits(place).filter(isWanted))
        if (!readers.has(unit)) readers.set(unit, new LogReader(unit, findLog(place, unit)));
    };
    openNewLogs();
    if (count < Infinity) for (const reader of readers.values()) reader.keepLast(count, matches);
    const all = filtered(mergeLogs(readers.values()), matches);
    const records = count < Infinity ? [...all].reverse().slice(0, count).reverse() : all;
    const printed = await write(flags.reverse ? [...records].reverse() : records, call, identifierOf);
    if (printed === 0 && !flags.follow && !flags.quiet && !/^(cat|json)/.test(flags.output ?? ''))
      print(io, ['-- No entries --']);
    while (flags.follow && !io.signal.aborted) {
      const changed = nextChange([
        logDirectory(place),
        ...[...readers.keys()].map((unit) => dirname(findLog(place, unit))),
      ]);
      openNewLogs();
      await write(filtered(mergeLogs(readers.values()), matches), call, identifierOf);
      await changed;
    }
    return 0;
  },
});

interface LogPlace {
  readonly stateDirectory: string;
  readonly startedAt: number;
}

/** For `logs`, which reads the files itself so that a long log cannot hold up the daemon. */
export const flushLogs: Verb = {
  kind: 'change',
  usage: 'flush-logs',
  examples: {},
  async run({ supervisor, daemon, io }) {
    await supervisor.flush();
    print(io, [
      JSON.stringify({
        stateDirectory: supervisor.layout.stateDirectory,
        startedAt: daemon.startedAt,
      } satisfies LogPlace),
    ]);
    return 0;
  },
};

/** A log's lines name no program, so SyslogIdentifier= is taken from the unit's file as it is now. */
function identifiersIn(catalog: Catalog): (unit: string) => string {
  const known = new Map<string, string>();
  return (unit) => {
    const identifier = known.get(unit) ?? attempt(() => catalog.read(unit).syslogIdentifier) ?? '';
    known.set(unit, identifier);
    return identifier;
  };
}

function unitFilter(
  { args, flags }: LogsCall,
  { index }: Catalog,
  identifierOf: (unit: string) => string,
): (unit: string) => boolean {
  const written = [
    ...args.map((text) => text.replace(/^_SYSTEMD_UNIT=/, '')),
    ...(flags.unit ?? []),
    ...(flags['user-unit'] ?? []),
    ...(flags.identifier ?? []),
  ];
  const isNamed = matcherFor(
    written.flatMap((text) => (isGlob(text) ? text : [text, index.resolve(unitName(text)).name])),
  );
  return (unit) => isNamed(unit) || Boolean(flags.identifier?.includes(identifierOf(unit)));
}

function recordFilter({ flags }: LogsCall, { startedAt }: LogPlace): (record: LogRecord) => boolean {
  const since = Math.max(flags.since ? parseMoment(flags.since) : 0, flags.boot ? startedAt : 0);
  const until = flags.until ? parseMoment(flags.until) : Infinity;
  let pattern: RegExp | undefined;
  try {
    pattern = flags.grep ? new RegExp(flags.grep, flags.grep === flags.grep.toLowerCase() ? 'i' : '') : undefined;
  } catch (error) {
    throw new UserError(`--grep: ${(error as Error).message}`);
  }
  return ({ time, stream, message }) => {
    if (flags.output === 'cat' && stream === 'tend') return false;
    const isInTime = (since === 0 && until === Infinity) || (Date.parse(time) >= since && Date.parse(time) <= until);
    return isInTime && (pattern?.test(message.toString()) ?? true);
  };
}

function lineCount({ flags: { lines, follow, since, 'no-tail': noTail } }: LogsCall): number {
  if (lines === 'all' || noTail || (lines === undefined && (!follow || since))) return Infinity;
  if (!/^\d*$/.test(lines ?? '')) throw new UserError(`--lines=${lines}: use a number, or all`);
  return Number(lines || 10);
}

function* filtered(records: Iterable<LogRecord>, matches: (record: LogRecord) => boolean): Generator<LogRecord> {
  for (const record of records) if (matches(record)) yield record;
}

/** `-o cat` gives a pipe the very bytes that the service wrote. Returns how many lines there were. */
async function write(
  records: Iterable<LogRecord>,
  { flags, io, terminal }: LogsCall,
  identifierOf: (unit: string) => string,
): Promise<number> {
  const isRaw = flags.output === 'cat' && !terminal.output;
  let [batch, size, count] = [[] as Buffer[], 0, 0];
  for (const record of records) {
    const line = isRaw
      ? record.message
      : Buffer.from(formatRecord(record, flags.output ?? 'short', io, identifierOf(record.unit)));
    batch.push(line, NEWLINE);
    count++;
    if ((size += line.length + 1) < BATCH) continue;
    io.out(Buffer.concat(batch));
    [batch, size] = [[], 0];
    await io.drained();
  }
  io.out(Buffer.concat(batch));
  return count;
}
