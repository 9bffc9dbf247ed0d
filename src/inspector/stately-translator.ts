import { createInspector, type StatelyInspectionEvent } from '@statelyai/inspect';
import { MANAGER_ID } from '../../machines/unit/protocol.ts';
import type { ActorMessage, CensusMessage } from './messages.ts';

/**
 * Turns the daemon's feed into the library's events, given each machine's definition.
 * A unit's name is its actor's session id, so the viewer sees one actor across the daemon's deaths.
 */
export function statelyTranslator(
  send: (event: StatelyInspectionEvent) => void,
  definitions: ReadonlyMap<string, string>,
): (message: ActorMessage | CensusMessage) => void {
  const known = new Map<string, string | undefined>();
  // For an actor of another process, the library has no way to be told its definition, its parent or its root.
  const serialize = (event: StatelyInspectionEvent): StatelyInspectionEvent => {
    const parentId = event.sessionId === MANAGER_ID ? undefined : MANAGER_ID;
    const more = event.type === '@xstate.actor' && { definition: known.get(event.sessionId), parentId };
    return { ...event, ...more, rootId: MANAGER_ID };
  };
  const inspector = createInspector({ send }, { serialize });
  return (message) => {
    switch (message.type) {
      case 'event':
        return inspector.event(message.actor, message.event, { source: message.source });
      case 'snapshot':
        return inspector.snapshot(message.actor, message.snapshot, { event: message.event });
      case 'actor':
        if (known.has(message.actor)) return inspector.snapshot(message.actor, message.snapshot);
        known.set(message.actor, definitions.get(message.machine));
        return inspector.actor(message.actor, message.snapshot);
      case 'census': {
        const living = new Set(message.actors);
        // Only a unit at rest is unloaded, and the empty value stands for a chart's initial state.
        for (const actor of known.keys())
          if (!living.has(actor)) inspector.snapshot(actor, { status: 'stopped', value: {}, context: {} });
      }
    }
  };
}
