import { managerMachine } from './manager/machine.ts';
import { serviceMachine } from './service/machine.ts';
import { targetMachine } from './target/machine.ts';

/** Every chart, by its id. A unit's chart has the name of its type. */
export const machines = { manager: managerMachine, service: serviceMachine, target: targetMachine };
