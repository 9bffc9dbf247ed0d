import type { ActivatorConfig, UnitKind } from '../../machines/unit/definition.ts';
import type { Draft } from './draft.ts';
import { parseName } from './name.ts';
import type { UnitIndex } from './loading/unit-index.ts';

/** Fills in what a socket, timer or path leaves unsaid. Null for other units. */
export function finishActivator(name: string, kind: UnitKind, draft: Draft, index: UnitIndex): ActivatorConfig | null {
  const unitOf = ({ unit }: { unit: string | null }): string =>
    index.resolve(unit ?? name.replace(/\.\w+$/, '.service')).name;
  if (kind === 'timer') return { ...draft.timer, kind, unit: unitOf(draft.timer) };
  if (kind === 'path') return { ...draft.path, kind, unit: unitOf(draft.path) };
  if (kind !== 'socket') return null;
  const { accept, descriptorName, triggerLimitBurst, ...settings } = draft.socket;
  const accepts =
    accept &&
    settings.listeners.every((listener) => listener.kind === 'Stream' || listener.kind === 'SequentialPacket');
  return {
    ...settings,
    kind,
    unit: accepts ? null : unitOf(draft.socket),
    descriptorName: descriptorName || (accepts ? 'connection' : name),
    triggerLimitBurst: triggerLimitBurst ?? (accepts ? 200 : 20),
  };
}

/** Why the unit cannot work, with the directive to point at. */
export function findActivatorFault(
  name: string,
  config: ActivatorConfig,
  draft: Draft,
): { directive: string; message: string } | null {
  const found = (directive: string, message: string) => ({ directive, message });
  if (config.unit === name || parseName(config.unit ?? '')?.instance === '') {
    if (!name.includes('@.')) return found('Unit', `it cannot start ${config.unit}: name another unit, or an instance`);
  }
  switch (config.kind) {
    case 'timer':
      return config.schedules.length > 0 || config.onClockChange
        ? null
        : found('OnCalendar', 'it never elapses: add OnCalendar= or another On… setting to [Timer]');
    case 'path':
      return config.paths.length > 0
        ? null
        : found('PathExists', 'it watches nothing: add PathExists= or another test to [Path]');
    case 'socket':
      if (config.listeners.length === 0)
        return found('ListenStream', 'it listens nowhere: add ListenStream= or its kin to [Socket]');
      if (draft.socket.accept && config.unit !== null)
        return found('Accept', 'Accept=yes needs sockets that have connections, such as ListenStream=');
      return draft.socket.accept && draft.socket.unit
        ? found('Service', "Accept=yes starts instances of the socket's own name: remove Service=")
        : null;
  }
}
