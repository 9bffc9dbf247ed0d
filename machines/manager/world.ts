import type { Map as ImmutableMap } from 'immutable';
import type { ActiveState, UnitReport } from '../unit/protocol.ts';
import type { Units } from './graph.ts';
import type { Job } from './job.ts';

/** All that planning looks at. The maps are persistent, so that an event costs the same with 10 units or 5,000. */
export interface World {
  readonly units: Units;
  readonly reports: ImmutableMap<string, UnitReport>;
  readonly jobs: ImmutableMap<string, Job>;
}

export function activeStateOf({ reports }: Pick<World, 'reports'>, unit: string): ActiveState {
  const report = reports.get(unit);
  return report?.restart ? 'activating' : (report?.state ?? 'inactive');
}

export function isUp(state: ActiveState): boolean {
  return state === 'active' || state === 'reloading';
}

export function isDown(state: ActiveState): boolean {
  return state === 'inactive' || state === 'failed';
}

/** Neither running nor about to. */
export function isAtRest(world: World, unit: string): boolean {
  return isDown(activeStateOf(world, unit)) && !world.jobs.has(unit);
}
