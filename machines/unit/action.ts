import {
  enqueueActions,
  type ActionFunction,
  type EventObject,
  type MachineContext,
  type ParameterizedObject,
} from 'xstate';

type AnyParams = ParameterizedObject['params'] | undefined;

/** Returns an `enqueueActions` that knows one machine's types, so that its actions can live in files of their own. */
export function actionBuilder<Context extends MachineContext, Event extends EventObject, Effect extends EventObject>() {
  type Collect<Params extends AnyParams> = Parameters<
    typeof enqueueActions<Context, Event, Params, Event, never, never, never, never, Effect>
  >[0];
  return <Params extends AnyParams = undefined>(
    collect: Collect<Params>,
  ): ActionFunction<Context, Event, Event, Params, never, never, never, never, Effect> => enqueueActions(collect);
}
