import type { Line } from './labels.ts';

/** The text is monospaced, so that its size is known without a font. No common face is wider than this, in ems. */
const ADVANCE = 0.61;
export const FONT_SIZE = { line: 11, name: 16, title: 22 } as const;
export const LINE_HEIGHT = 14;

export function widthOf(text: string, size: number = FONT_SIZE.line): number {
  return Math.ceil(columnsOf(text) * size * ADVANCE);
}

/** Breaks at spaces where it can, and keeps a guard in one piece if that fits. */
export function wrap(lines: readonly Line[], columns: number): Line[] {
  return lines.flatMap(({ kind, text, target }) => {
    const rows: string[] = [];
    const pieces = text.match(new RegExp(`\\[[^\\]]{1,${columns}}\\](?= |$)|[^ ]{1,${columns + 8}}`, 'gu')) ?? [];
    for (const piece of pieces) {
      const joined = `${rows.at(-1)} ${piece}`;
      if (rows.length > 0 && columnsOf(joined) <= columns) rows[rows.length - 1] = joined;
      else rows.push(rows.length > 0 ? ` ${piece}` : piece);
    }
    if (target && columnsOf(`${rows.at(-1) ?? ''} → ${target}`) > columns + 4) rows.push(' ');
    const last = rows.pop() ?? '';
    return [...rows.map((row) => ({ kind, text: row })), { kind, text: last, target }];
  });
}

export const textOf = ({ text, target }: Line): string => (target ? `${text}${text.trim() && ' '}→ ${target}` : text);

/** From U+2E80 on, most characters are East Asian or emoji, and take two columns. */
function columnsOf(text: string): number {
  return [...text].reduce((sum, character) => sum + (character >= '\u2e80' ? 2 : 1), 0);
}
