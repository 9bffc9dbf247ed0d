import { setup } from 'xstate';
import type { StateNames } from '../unit/protocol.ts';
import * as commands from './actions/commands.ts';
import * as health from './actions/health.ts';
import * as hooks from './actions/hooks.ts';
import * as notify from './actions/notify.ts';
import * as run from './actions/run.ts';
import * as signals from './actions/signals.ts';
import type { ServiceContext, ServiceInput } from './context.ts';
import { delays } from './delays.ts';
import type { ServiceEffect } from './effects.ts';
import type { ServiceEvent } from './events.ts';
import * as guards from './guards.ts';

export const service = setup({
  types: {
    context: {} as ServiceContext,
    input: {} as ServiceInput,
    events: {} as ServiceEvent,
    emitted: {} as ServiceEffect,
    meta: {} as StateNames,
  },
  actions: { ...run, ...commands, ...signals, ...notify, ...hooks, ...health },
  guards: { ...guards },
  delays,
});
