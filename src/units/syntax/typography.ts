/** What a word processor or a web page puts into copied text, and an editor shows as if it were ASCII. */
export function* findLookalikes(text: string): Generator<string> {
  const unquoted = withoutQuoted(text);
  if (/[“”‘’]/.test(unquoted)) yield 'curly quotes do not quote: use straight ones';
  if (/[\u00a0\u200b\u202f\ufeff]/.test(unquoted)) yield 'it has a non-breaking or invisible space: retype it';
}

/** An open quote takes the rest. Looking for its end again from each later quote would take quadratic time. */
export function withoutQuoted(text: string): string {
  return text.replace(/"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?/g, '""');
}
