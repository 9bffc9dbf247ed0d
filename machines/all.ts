import { managerMachine } from './manager/machine.ts';
import { pathMachine } from './path/machine.ts';
import { serviceMachine } from './service/machine.ts';
import { socketMachine } from './socket/machine.ts';
import { targetMachine } from './target/machine.ts';
import { timerMachine } from './timer/machine.ts';

/** Every chart, by its id. A unit's chart has the name of its type. */
export const machines = {
  manager: managerMachine,
  service: serviceMachine,
  target: targetMachine,
  socket: socketMachine,
  timer: timerMachine,
  path: pathMachine,
};
