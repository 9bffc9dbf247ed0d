import type { AnyActorRef, AnyMachineSnapshot, InspectionEvent } from 'xstate';
import { MANAGER_ID } from '../../../machines/unit/protocol.ts';
import type { Supervisor } from '../../runtime/supervisor.ts';
import type { ActorMessage, ActorState, CensusMessage } from '../messages.ts';
import type { Feed } from './feed.ts';
import { redact } from './redact.ts';

type Happening = Extract<InspectionEvent, { type: '@xstate.event' | '@xstate.snapshot' }>;

const LONGEST_BACKLOG = 5000;

/** The actors as they are, and then their events and snapshots. A viewer that falls behind skips to the present. */
export function actorsFeed({ engine: { tree } }: Supervisor, isWanted: (unit: string) => boolean): Feed {
  const introduced = new WeakSet<AnyActorRef>();
  const isShown = ({ id }: AnyActorRef): boolean => id === MANAGER_ID || isWanted(id);
  let backlog: Happening[] | null = null;

  function introduce(actor: AnyActorRef): ActorMessage {
    introduced.add(actor);
    const snapshot = actor.getSnapshot() as AnyMachineSnapshot;
    return { type: 'actor', actor: actor.id, machine: snapshot.machine.id, snapshot: stateOf(snapshot) };
  }

  return {
    watch(wake) {
      const subscription = tree.manager.system.inspect((inspection) => {
        if (inspection.type !== '@xstate.event' && inspection.type !== '@xstate.snapshot') return;
        if (!isShown(inspection.actorRef as AnyActorRef)) return;
        if (backlog && backlog.push(inspection) > LONGEST_BACKLOG) backlog = null;
        wake();
      });
      return () => subscription.unsubscribe();
    },
    *take(): Generator<ActorMessage | CensusMessage> {
      const happenings = backlog;
      backlog = [];
      if (!happenings) {
        const children = Object.values(tree.manager.getSnapshot().children) as AnyActorRef[];
        const actors = [tree.manager, ...children].filter(isShown);
        for (const actor of actors) yield introduce(actor);
        yield { type: 'census', actors: actors.map(({ id }) => id) };
      }
      for (const happening of happenings ?? []) {
        const actor = happening.actorRef as AnyActorRef;
        if (!introduced.has(actor)) yield introduce(actor);
        yield messageOf(actor.id, happening);
      }
    },
  };
}

function messageOf(actor: string, happening: Happening): ActorMessage {
  const event = { ...(redact(happening.event) as object), type: happening.event.type };
  if (happening.type === '@xstate.event')
    return { type: 'event', actor, event, source: (happening.sourceRef as AnyActorRef | undefined)?.id };
  return { type: 'snapshot', actor, event, snapshot: stateOf(happening.snapshot as AnyMachineSnapshot) };
}

function stateOf({ status, value, context }: AnyMachineSnapshot): ActorState {
  return { status, value, context: redact(context) };
}
