import { once } from 'node:events';
import { MANAGER_ID } from '../../../machines/unit/protocol.ts';
import { actorsFeed } from '../../inspector/feeds/actors.ts';
import { pour } from '../../inspector/feeds/feed.ts';
import { unitFeed } from '../../inspector/feeds/unit.ts';
import { unitsFeed } from '../../inspector/feeds/units.ts';
import { printable } from '../../system/bytes.ts';
import { UserError } from '../../system/errors.ts';
import { commonFlags, single, toggle } from '../flags.ts';
import { print } from '../io.ts';
import { matcherFor, unitName } from '../names.ts';
import { clientVerb, type Verb } from '../verb.ts';
import { noDaemon } from '../../control/client.ts';

const STATELY_PAGE = 'https://stately.ai/inspect';

const table = {
  port: single('Listen on this port of 127.0.0.1, and not on any free one'),
  stately: toggle("Feed the Stately inspector, which is a third party's page"),
  'stately-url': single(`The same, with another page than ${STATELY_PAGE}`),
  ...commonFlags,
} as const;

export const inspect = clientVerb({
  usage: 'inspect [unit..]',
  summary: "Print the address of a page that shows the units' charts live, and serve it until interrupted",
  examples: {
    'inspect nginx': "Open on one unit's chart",
    "inspect --stately 'web*'": 'Feed the manager and some units to the Stately inspector',
  },
  table,
  async run({ args, flags, io, env, layout, ask }) {
    const port = parsePort(flags.port ?? '0');
    const statelyPage = flags.stately || flags['stately-url'] ? parsePage(flags['stately-url'] ?? STATELY_PAGE) : null;
    if (!statelyPage && args.length > 1) throw new UserError('name one unit to open on. The page lists them all.');
    const chosen = statelyPage ? [] : args.map(unitName);
    const answer = await ask('inspect-feed');
    if (!answer) throw noDaemon(layout);
    if (answer.status !== 0) return answer.status;

    const daemon = { env, scope: { user: flags.user, system: flags.system } };
    const site = statelyPage
      ? (await import('../../inspector/stately-site.ts')).statelySite(daemon, statelyPage, args)
      : (await import('../../inspector/own-site.ts')).ownSite(daemon);
    const { serveSite } = await import('../../inspector/server.ts');
    const address = await serveSite(site, port, (message) => io.err(`tend: ${printable(message)}\n`));
    print(io, [address + chosen.map((unit) => `#unit=${encodeURIComponent(unit)}`).join('')]);
    if (statelyPage) io.err(`That page passes units' names and states to ${statelyPage.origin}.\n`);
    await once(io.signal, 'abort');
    return 0;
  },
});

/** For `inspect`. With no feed named, it only tests the caller's right to one. */
export const inspectFeed: Verb = {
  kind: 'change',
  usage: 'inspect-feed [word..]',
  examples: {},
  async run({ args: [feed, ...names], supervisor, io }) {
    const [name = ''] = names;
    supervisor.engine.tree.scheduler.keepPunctual(io.signal);
    if (feed === 'units') await pour(unitsFeed(supervisor), io);
    if (feed === 'unit') await pour(unitFeed(supervisor, name === MANAGER_ID ? name : unitName(name)), io);
    if (feed === 'actors') await pour(actorsFeed(supervisor, matcherFor(names)), io);
    return 0;
  },
};

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new UserError(`--port=${text}: use a number up to 65535`);
  return Number(text);
}

function parsePage(text: string): URL {
  if (!/^https?:\/\//.test(text) || !URL.canParse(text))
    throw new UserError(`--stately-url=${text}: use an http or https address`);
  return new URL(text);
}
