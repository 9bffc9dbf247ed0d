import { printable } from '../../system/bytes.ts';
import { print } from '../io.ts';
import { clientVerb } from '../verb.ts';

export const simulate = clientVerb({
  usage: 'simulate <file> [event..]',
  summary: "Run a service's chart on a virtual clock, with no process, and print the timeline",
  examples: {
    'simulate web.service hang:stop stop': 'What if it hangs on stop?',
    'simulate web.service every:3s:crash wait:1d': 'What if it crashes every 3 s for a day?',
    'simulate web.service fail:start-pre': 'What if ExecStartPre= fails?',
    'simulate web.service wait:1min hang': 'What if it freezes after a minute?',
    'simulate web.service exit:2 wait:5s restart': 'Other events: start reload reset-failed kill:HUP notify:STOPPING=1',
  },
  table: {},
  async run({ args: [file = '', ...words], io, layout }) {
    const [{ readService }, { simulate }] = await Promise.all([
      import('../../model/unit-file.ts'),
      import('../../simulation/simulate.ts'),
    ]);
    print(io, simulate(readService(file, io.cwd, layout), words).map(printable));
    return 0;
  },
});
