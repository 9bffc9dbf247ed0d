import { useEffect, useState } from 'preact/hooks';
import type { LogLine, PageMessage, UnitMessage, UnitRow } from '../messages.ts';
import { listen } from './channel.ts';

export interface System {
  readonly link: 'connecting' | 'live' | 'waiting for the daemon' | 'reconnecting';
  readonly state: string;
  readonly units: ReadonlyMap<string, UnitRow>;
}

export interface LiveUnit {
  /** `receivedAt` is on the clock of `performance.now()`. */
  readonly unit?: UnitMessage & { readonly receivedAt: number };
  readonly svg?: string;
  readonly lines?: readonly LogLine[];
}

export function useSystem(): System {
  const [system, setSystem] = useState<System>({ link: 'connecting', state: '', units: new Map() });
  useEffect(() => {
    const receive = (message: PageMessage): void => setSystem((old) => updated(old, message));
    return listen('units', receive, () => setSystem((old) => ({ ...old, link: 'reconnecting' })));
  }, []);
  return system;
}

export function useUnit(name: string): LiveUnit {
  const [live, setLive] = useState<LiveUnit>({});
  useEffect(() => {
    const add = (news: LiveUnit): void => setLive((old) => ({ ...old, ...news }));
    return listen(`unit?name=${encodeURIComponent(name)}`, (message: PageMessage) => {
      if (message.type === 'unit') add({ unit: { ...message, receivedAt: performance.now() } });
      if (message.type === 'chart') add({ svg: message.svg });
      if (message.type === 'log') add({ lines: message.lines });
    });
  }, [name]);
  return live;
}

function updated(system: System, message: PageMessage): System {
  if (message.type !== 'units') return { ...system, link: 'waiting for the daemon' };
  const units = new Map(message.isComplete ? [] : system.units);
  for (const row of message.rows) units.set(row.name, row);
  for (const name of message.gone) units.delete(name);
  return { link: 'live', state: message.systemState, units };
}
