import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { decodeSubject, encodeSubject, type Subject } from '../../diagrams/subject.ts';
import { UserError } from '../../system/errors.ts';
import { instantiate, isTemplate } from '../../units/name.ts';
import { oneOf } from '../flags.ts';
import { unitName } from '../names.ts';
import { clientVerb, type ClientCall, type Verb } from '../verb.ts';
import { openCatalog } from '../../units/loading/catalog.ts';
import { fileNamedBy } from '../../units/unit-argument.ts';

const table = { format: oneOf(['svg', 'mermaid', 'json'], 'The format, by default svg') } as const;

export const chart = clientVerb({
  usage: 'chart <unit|file>',
  summary: "Draw the states that a unit's settings can reach, with its commands and durations. It needs no daemon",
  examples: {
    'chart nginx > nginx.svg': 'Draw an installed unit',
    'chart --format mermaid ./web.service': 'Draw a file, for a Markdown page',
  },
  table,
  async run(call) {
    const subject = await findSubject(call);
    const { renderUnit } = await import('../../diagrams/unit-chart.ts');
    call.io.out(await renderUnit(subject, call.flags.format ?? 'svg'));
    return 0;
  },
});

/** For `chart`: the daemon may know a unit that is not on the caller's path, or run it with older settings. */
export const chartSubject: Verb = {
  kind: 'query',
  usage: 'chart-subject <unit>',
  examples: {},
  run({ args: [name = ''], supervisor, trusted, io }) {
    const { running } = supervisor.view(unitName(name));
    if (trusted && running.loadState === 'loaded') io.out(encodeSubject(running));
    return 0;
  },
};

async function findSubject({ args: [text = ''], io, layout, ask }: ClientCall<typeof table>): Promise<Subject> {
  const path = fileNamedBy(text, io.cwd);
  if (path && !existsSync(path)) throw new UserError(`${text}: there is no such file`);
  const written = unitName(path ? basename(path) : text);
  const name = isTemplate(written) ? instantiate(written, 'instance') : written;
  const known = path ? null : await ask('chart-subject', '--', name);
  if (known?.output) return decodeSubject(known.output);
  const unit = openCatalog(layout, path ? [path] : []).read(name);
  if (unit.loadError !== null) throw new UserError(unit.loadError);
  return unit;
}
