import { deserialize, serialize } from 'node:v8';
import type { machines } from '../../machines/all.ts';
import type { ServiceConfig } from '../../machines/service/config.ts';

/** What a chart is drawn of: a unit, or the manager. */
export interface Subject {
  readonly name: string;
  readonly description: string;
  readonly kind: keyof typeof machines;
  readonly service: ServiceConfig | null;
}

/** Not JSON, which has no Infinity. */
export function encodeSubject({ name, description, kind, service }: Subject): string {
  return serialize({ name, description, kind, service }).toString('base64');
}

export const decodeSubject = (text: string): Subject => deserialize(Buffer.from(text, 'base64')) as Subject;
