import { isCollection } from 'immutable';

/** The only fields whose text may leave: they hold a unit's name, or one of tend's own words. */
const PUBLIC_TEXT = new Set([
  ...['type', 'name', 'unit', 'units', 'actorId', 'exitWith', 'kind', 'urgency', 'mode', 'origin', 'verdict'],
  ...['state', 'step', 'result', 'reloadResult', 'reason', 'stopReason', 'announce', 'announced', 'sender'],
  ...['restart', 'exitType', 'killMode', 'notifyAccess', 'watchdog'],
]);
/** Even the names and the shape of what is in these could tell something. */
const PRIVATE = new Set(['execution', 'commands', 'definitions', 'peer', 'connections', 'options']);
const LONGEST_LIST = 50;

/** Copies a context or an event for a third party. Text is left out unless it is known to be harmless, so a new field is safe. */
export function redact(value: unknown, field = ''): unknown {
  if (PRIVATE.has(field)) return undefined;
  if (typeof value === 'string') return PUBLIC_TEXT.has(field) ? value : undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? value : 'infinity';
  if (typeof value === 'boolean' || value === null) return value;
  if (isCollection(value)) return { size: value.count() };
  if (Array.isArray(value)) {
    const items = value.slice(0, LONGEST_LIST).map((item) => redact(item, field));
    return items.filter((item) => item !== undefined);
  }
  if (typeof value !== 'object' || Object.getPrototypeOf(value) !== Object.prototype) return undefined;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, redact(item, key)]));
}
