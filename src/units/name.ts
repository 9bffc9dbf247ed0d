import { fromBytes, rawByte, toBytes } from '../system/bytes.ts';

const unitTypes = [
  'service',
  'target',
  'socket',
  'timer',
  'path',
  'mount',
  'automount',
  'swap',
  'device',
  'slice',
  'scope',
];
const NAME = new RegExp(String.raw`^([\w:.\\-]+)(?:@([\w:.@\\-]*))?\.(${unitTypes.join('|')})$`);
const LONGEST_NAME = 255;

export interface UnitName {
  readonly prefix: string;
  /** Null for a plain unit, and empty for a template. */
  readonly instance: string | null;
  readonly type: string;
}

/** A valid name has no slash and no control character, so it is safe in a path and on a terminal. */
export function parseName(name: string): UnitName | undefined {
  const [, prefix, instance = null, type] = (name.length <= LONGEST_NAME && NAME.exec(name)) || [];
  return prefix === undefined || type === undefined ? undefined : { prefix, instance, type };
}

export const isUnitType = (text: string): boolean => unitTypes.includes(text);
export const typeOf = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
export const isTemplate = (name: string): boolean => parseName(name)?.instance === '';

/** The template of an instance. */
export function templateOf(name: string): string | undefined {
  const parts = parseName(name);
  return parts?.instance ? `${parts.prefix}@.${parts.type}` : undefined;
}

/** Any name that is not a template is returned as it is. */
export function instantiate(name: string, instance: string | null | undefined): string {
  return instance && isTemplate(name) ? name.replace('@.', () => `@${instance}.`) : name;
}

/** Turns what a user typed into a name or a pattern: `.service` is added, and stray characters are escaped. */
export function completeName(text: string, { pattern = false } = {}): string {
  const stray = pattern ? /[^\w:.@\\*?[\]!^-]/gu : /[^\w:.@\\-]/gu;
  const name = text.replace(stray, (character) => (character === '/' ? '-' : escapeBytes(character)));
  return pattern || (name.includes('.') && isUnitType(typeOf(name))) ? name : `${name}.service`;
}

function escapeBytes(text: string): string {
  return [...toBytes(text)].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('');
}

export function unescapeName(text: string): string {
  const raw = text.replace(/-|\\x([\da-f]{2})/gi, (_, hex?: string) => (hex ? rawByte(parseInt(hex, 16)) : '/'));
  return fromBytes(toBytes(raw));
}
