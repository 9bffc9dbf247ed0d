import { createInspector, type StatelyInspectionEvent } from '@statelyai/inspect';
import { machines } from '../../machines/all.ts';
import { MANAGER_ID } from '../../machines/unit/protocol.ts';
import { toConfig } from '../diagrams/json.ts';
import { pageFiles } from './assets.ts';
import { follow, type DaemonAddress } from './follow.ts';
import type { ActorMessage } from './messages.ts';
import type { Site } from './server.ts';
import type { Viewer } from './viewer.ts';

/** The library's own server is not used: it listens on every interface, and a late viewer never gets the charts. */
export function statelySite(daemon: DaemonAddress, page: URL, patterns: readonly string[]): Site {
  const definitions = new Map(
    Object.values(machines).map((machine) => [machine.id, JSON.stringify(toConfig(machine))]),
  );
  const stream = (viewer: Viewer): Promise<void> =>
    follow(daemon, ['actors', ...patterns], viewer, { message: translator(viewer, definitions) });
  return {
    files: pageFiles('bridge', { page: page.href }),
    channels: new Map([['stream', stream]]),
    framed: page.origin,
  };
}

/** A unit's name is its actor's session id, so the viewer sees one actor across the daemon's deaths. */
function translator(viewer: Viewer, definitions: ReadonlyMap<string, string>): (message: ActorMessage) => void {
  const known = new Map<string, string | undefined>();
  // For an actor of another process, the library has no way to be told its definition, its parent or its root.
  const serialize = (event: StatelyInspectionEvent): StatelyInspectionEvent => {
    const parentId = event.sessionId === MANAGER_ID ? undefined : MANAGER_ID;
    const more = event.type === '@xstate.actor' && { definition: known.get(event.sessionId), parentId };
    return { ...event, ...more, rootId: MANAGER_ID };
  };
  const inspector = createInspector({ send: viewer.send }, { serialize });
  return (message) => {
    const { actor } = message;
    if (message.type === 'event') inspector.event(actor, message.event, { source: message.source });
    else if (message.type === 'snapshot') inspector.snapshot(actor, message.snapshot, { event: message.event });
    else if (known.has(actor)) inspector.snapshot(actor, message.snapshot);
    else {
      known.set(actor, definitions.get(message.machine));
      inspector.actor(actor, message.snapshot);
    }
  };
}
