// What the daemon tells the inspector's process, and what that tells the page.
import type { StateValue } from 'xstate';
import type { ActiveState } from '../../machines/unit/protocol.ts';
import type { NumberedEntry } from '../history/history.ts';

export interface UnitRow {
  readonly name: string;
  readonly description: string;
  readonly activeState: ActiveState;
  readonly subState: string;
  /** The first few units that it pulls in, and the number of the others. */
  readonly needs: readonly string[];
  readonly moreNeeds: number;
}

export interface UnitsMessage {
  readonly type: 'units';
  /** If so, these rows replace all earlier ones. */
  readonly isComplete: boolean;
  readonly rows: readonly UnitRow[];
  readonly gone: readonly string[];
  readonly systemState: string;
}

/** In milliseconds from when it was sent, since the page's clock may be another machine's. */
export interface Countdown {
  readonly id: string;
  readonly delay: string;
  readonly total: number;
  readonly left: number;
}

export interface Budget {
  readonly policy: string;
  readonly restarts: number;
  /** Null if starts are not limited. */
  readonly limit: { readonly used: number; readonly burst: number; readonly interval: string } | null;
}

export interface UnitMessage {
  readonly type: 'unit';
  readonly description: string;
  readonly activeState: ActiveState;
  readonly subState: string;
  readonly state: StateValue | null;
  readonly facts: readonly string[];
  readonly timers: readonly Countdown[];
  readonly budget: Budget | null;
  readonly relations: readonly (readonly [relation: string, units: readonly string[]])[];
  readonly history: readonly NumberedEntry[];
}

/** Where the inspector's process gets the chart and the log from. It goes no further. */
export interface SourcesMessage {
  readonly type: 'sources';
  readonly subject: string;
  readonly logPath: string;
}

export interface LogLine {
  readonly time: string;
  readonly stream: string;
  readonly text: string;
}

export type PageMessage =
  | UnitsMessage
  | UnitMessage
  | { readonly type: 'chart'; readonly svg: string }
  | { readonly type: 'log'; readonly lines: readonly LogLine[] }
  | { readonly type: 'daemonLost' };

export interface ActorState {
  readonly status: 'active' | 'done' | 'error' | 'stopped';
  readonly value: StateValue;
  readonly context: unknown;
}

/** Names every actor, at the beginning and after a gap. Any other has stopped. */
export interface CensusMessage {
  readonly type: 'census';
  readonly actors: readonly string[];
}

export type ActorMessage = { readonly actor: string } & (
  | { readonly type: 'actor'; readonly machine: string; readonly snapshot: ActorState }
  | { readonly type: 'event'; readonly event: { type: string }; readonly source: string | undefined }
  | { readonly type: 'snapshot'; readonly event: { type: string }; readonly snapshot: ActorState }
);
