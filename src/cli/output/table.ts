import { escapeControls, printable } from '../../system/bytes.ts';
import { print } from '../io.ts';
import type { Call } from '../verb.ts';
import { paint } from './colour.ts';

export interface Table<Key extends string> {
  /** JSON keys. The headings are these in capitals. */
  readonly columns: readonly Key[];
  readonly rows: readonly Readonly<Record<Key, string | number | null>>[];
  /** Which rows get a bullet in front. */
  readonly isMarked?: (row: Readonly<Record<Key, string | number | null>>) => boolean;
  readonly footer: readonly string[];
}

export function printTable<Key extends string>(
  { flags, io }: Call,
  { columns, rows, isMarked, footer }: Table<Key>,
): void {
  if (flags.output === 'json' || flags.output === 'json-pretty') {
    return print(io, [escapeControls(JSON.stringify(rows, [...columns], flags.output === 'json' ? undefined : '\t'))]);
  }
  const hasLegend = !flags['no-legend'] && !flags.quiet && !/^(no|false|0|off)$/.test(flags.legend ?? '');
  const heading = columns.map((key) => key.replace('_', ' ').toUpperCase());
  const cells = rows.map((row) => columns.map((key) => printable(String(row[key] ?? '-'))));
  const widths = heading.map((title, at) =>
    cells.reduce((width, row) => Math.max(width, row[at]?.length ?? 0), hasLegend ? title.length : 0),
  );
  const layOut = (row: readonly string[], marked: boolean): string => {
    const mark = !isMarked || flags.plain ? '' : marked ? `${paint(io, 'red', '●')} ` : '  ';
    return (
      mark +
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join(' ')
        .trimEnd()
    );
  };
  const body = rows.map((row, at) => layOut(cells[at] ?? [], isMarked?.(row) ?? false));
  print(io, hasLegend ? [paint(io, 'bold', layOut(heading, false)), ...body, '', ...footer] : body);
}
