import { actionBuilder } from '../../unit/action.ts';
import type { ServiceContext } from '../context.ts';
import type { ServiceEffect } from '../effects.ts';
import type { ServiceEvent } from '../events.ts';

export const action = actionBuilder<ServiceContext, ServiceEvent, ServiceEffect>();
