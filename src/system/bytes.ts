import { isUtf8 } from 'node:buffer';

// Linux deals in bytes, and JavaScript in text. A byte that is not UTF-8 is carried as a lone surrogate from
// U+DC80 to U+DCFF, which no real text contains, and becomes the same byte again on its way out.
const RAW_BYTE = /([\udc80-\udcff])/u;

export function rawByte(byte: number): string {
  return String.fromCharCode(byte < 0x80 ? byte : 0xdc00 + byte);
}

export function hasRawBytes(text: string): boolean {
  return RAW_BYTE.test(text);
}

export function toBytes(text: string | Buffer): Buffer {
  if (typeof text !== 'string') return text;
  if (!hasRawBytes(text)) return Buffer.from(text);
  const parts = text.split(RAW_BYTE);
  return Buffer.concat(parts.map((part, at) => (at % 2 ? Buffer.of(part.charCodeAt(0) - 0xdc00) : Buffer.from(part))));
}

export function fromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const lead = bytes.readUInt8(at);
    const length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    const valid = lead >= 0xc2 && isUtf8(bytes.subarray(at, at + length));
    text += valid ? bytes.toString('utf8', at, at + length) : rawByte(lead);
    at += valid ? length : 1;
  }
  return text;
}

/** Makes text safe for a terminal and for one line of a log: control characters and raw bytes become escapes. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\0-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\udc80-\udcff]/gu, (character) => {
    const bytes = [...toBytes(character)];
    return bytes.map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
  });
}

/** JSON may hold DEL and the C1 controls as they are, and a terminal would obey them. */
export function escapeControls(json: string): string {
  return json.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}
