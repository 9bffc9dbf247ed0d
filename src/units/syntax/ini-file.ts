import ini from 'ini';
import { hasRawBytes } from '../../system/bytes.ts';
import { findLookalikes } from './typography.ts';
import { MOST_WORDS, type ParsedFile } from './unit-file.ts';

/**
 * Reads an INI file with `ini`, one line at a time, since it reports neither line numbers nor repeated keys.
 * The keys that match `verbatim` have quoting rules of their own, and get their values as written.
 */
export function parseIniFile(text: string, file: string, verbatim?: RegExp): ParsedFile {
  const parsed: ParsedFile = { assignments: [], sections: [], problems: [] };
  let words = 0;
  for (const [index, physical] of text.split('\n').entries()) {
    const place = { file, line: index + 1 };
    const warn = (message: string): void => void parsed.problems.push({ ...place, severity: 'warning', message });
    const content = physical.trim();
    const header = /^\[([^\]]*)\]\s*(?:[#;].*)?$/.exec(content);
    const [, key, written] = /^([^=]+)=(.*)$/s.exec(content) ?? [];
    if (/^([#;]|$)/.test(content)) continue;
    words += content.split(/\s+/).length;
    if (words > MOST_WORDS) {
      warn(`ignoring the rest of the file, which has more than ${MOST_WORDS} words of settings`);
      break;
    }
    if (hasRawBytes(content)) {
      warn('ignoring this line, which is not UTF-8 text: save the file as UTF-8');
    } else if (header) {
      parsed.sections.push({ ...place, name: header[1]?.trim() ?? '' });
    } else if (key === undefined || written === undefined) {
      warn(`ignoring "${content}": write Key=value`);
    } else {
      const isVerbatim = verbatim?.test(key.trim());
      const value = isVerbatim ? written.trim() : valueOf(written.trim());
      // After a letter, a curly quote is most likely an apostrophe in some text.
      for (const lookalike of findLookalikes(written.trim().replace(/(?<=\p{L})’/gu, '')))
        warn(`${key.trim()}=: ${lookalike}`);
      if (!isVerbatim && !/^(".*"|'.*')$/s.test(written.trim()) && /(?<!\\)[#;]/.test(written)) {
        warn(
          `the value ends at its first ; or #. To keep all of it, write ${key.trim()}=${JSON.stringify(written.trim())}`,
        );
      }
      parsed.assignments.push({ ...place, section: parsed.sections.at(-1)?.name ?? '', key: key.trim(), value });
    }
  }
  return parsed;
}

/** `ini` runs a quoted value through JSON.parse, which can turn it into something other than text, and fails on `\:`. */
function valueOf(written: string): string {
  const value: unknown = ini.unsafe(written);
  const isUnread = typeof value !== 'string' || (value === written && /^"[^"]*"$/.test(written));
  return isUnread ? written.slice(1, -1) : value;
}
