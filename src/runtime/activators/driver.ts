import type { Layout } from '../../system/layout.ts';
import type { ActorTree } from '../actor-tree.ts';
import type { Definitions } from '../definitions.ts';
import type { UnitKeepers } from '../keeper/unit-keepers.ts';
import type { Recorder } from '../recorder.ts';

/** What the drivers of sockets, timers and paths may use. */
export interface ActivatorParts {
  readonly tree: ActorTree;
  readonly definitions: Definitions;
  readonly keepers: UnitKeepers;
  readonly recorder: Recorder;
  readonly layout: Layout;
  /** When the root keeper began, in milliseconds since 1970. */
  readonly startedAt: number;
  warn(unit: string, message: string): void;
}
