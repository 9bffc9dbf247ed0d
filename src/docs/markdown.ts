const GENERATED = '<!-- Written by `npm run docs`. Edit the source, not this page. -->';

export const code = (text: string): string => `\`${text}\``;

/** Keeps plain text, such as `--out <dir>` or `a*`, from being read as markup. Code spans stay as they are. */
export function prose(text: string): string {
  return text.replace(/`[^`]*`|[<*\\]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}

/** Nothing, if there are no rows. */
export function table(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length === 0 ? '' : [heading, heading.map(() => '---'), ...rows].map(line).join('\n');
}

export const page = (...blocks: string[]): string => `${[GENERATED, ...blocks].filter(Boolean).join('\n\n')}\n`;
