import { hostname } from 'node:os';
import { displayText, type LogRecord } from '../../logs/record.ts';
import { escapeControls, fromBytes, hasRawBytes } from '../../system/bytes.ts';
import type { outputFormats } from '../flags.ts';
import { paint } from './colour.ts';
import { formatTimestamp, localParts } from './time.ts';

export type LogFormat = (typeof outputFormats)[number];

/** The priorities of syslog. A service's lines have none of their own. */
const [NOTICE, INFO] = ['5', '6'];

/** One line of `logs` or `status`, in one of journalctl's formats. `identifier` is the unit's SyslogIdentifier=. */
export function formatRecord(record: LogRecord, format: LogFormat, io: { colour: boolean }, identifier = ''): string {
  const { unit, stream, message } = record;
  const source = stream === 'tend' ? 'tend' : displayText(Buffer.from(identifier)) || unit.replace(/\.service$/, '');
  if (format === 'cat') return displayText(message);
  if (format === 'json' || format === 'json-pretty') {
    const text = fromBytes(message);
    const fields = {
      __REALTIME_TIMESTAMP: String(Math.floor(Date.parse(record.time) / 1000)) + record.time.slice(20, 26),
      _SYSTEMD_UNIT: unit,
      SYSLOG_IDENTIFIER: source,
      PRIORITY: stream === 'tend' ? NOTICE : INFO,
      STREAM: stream,
      MESSAGE: hasRawBytes(text) ? [...message] : text,
    };
    return escapeControls(JSON.stringify(fields, null, format === 'json' ? undefined : '\t'));
  }
  const line =
    stream === 'tend'
      ? paint(io, 'bold', `tend: ${unit}: ${displayText(message)}`)
      : `${format === 'with-unit' ? unit : source}: ${displayText(message)}`;
  return `${formatTime(record.time, format)} ${hostname()} ${line}`;
}

function formatTime(stamp: string, format: LogFormat): string {
  const at = Date.parse(stamp);
  const fraction = stamp.slice(19, 26);
  const { date, monthDay, time, offset } = localParts(at);
  const clock = format.endsWith('-precise') ? time + fraction : time;
  if (format === 'short-unix') return `${Math.floor(at / 1000)}${fraction}`;
  if (format === 'short-full' || format === 'with-unit') return formatTimestamp(at);
  return format.startsWith('short-iso') ? `${date}T${clock}${offset}` : `${monthDay} ${clock}`;
}
