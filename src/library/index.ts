export { startManager } from './manager.ts';
export { parseUnit } from './parse-unit.ts';
