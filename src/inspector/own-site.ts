import { setImmediate } from 'node:timers/promises';
import { decodeSubject } from '../diagrams/subject.ts';
import { renderUnit } from '../diagrams/unit-chart.ts';
import { pageFiles } from './assets.ts';
import { follow, type DaemonAddress } from './follow.ts';
import { followLog } from './log-tail.ts';
import type { PageMessage, SourcesMessage, UnitMessage, UnitsMessage } from './messages.ts';
import type { Site } from './server.ts';
import type { Viewer } from './viewer.ts';

const KEPT_CHARTS = 100;
const charts = new Map<string, Promise<string>>();

/** tend's own page, with one channel for the list and one for the chosen unit. */
export function ownSite(daemon: DaemonAddress): Site {
  return {
    files: pageFiles('inspector'),
    channels: new Map([
      ['units', (viewer: Viewer) => showUnits(daemon, viewer)],
      ['unit', (viewer: Viewer, query: URLSearchParams) => showUnit(daemon, viewer, query.get('name') ?? '')],
    ]),
  };
}

function showUnits(daemon: DaemonAddress, viewer: Viewer): Promise<void> {
  const lost = (): void => viewer.send({ type: 'daemonLost' } satisfies PageMessage);
  return follow<UnitsMessage>(daemon, ['units'], viewer, { message: viewer.send, lost });
}

function showUnit(daemon: DaemonAddress, viewer: Viewer, name: string): Promise<void> {
  return new Promise((resolve, reject) => {
    let sources: SourcesMessage | undefined;
    const sendChart = async (subject: string): Promise<void> => {
      // Drawing holds up this process, so the news of a viewer who has moved on must get in first.
      await setImmediate();
      const svg = !viewer.signal.aborted && (await chartOf(subject));
      if (svg && subject === sources?.subject) viewer.send({ type: 'chart', svg } satisfies PageMessage);
    };
    const message = (news: UnitMessage | SourcesMessage): void => {
      if (news.type === 'unit') return viewer.send(news);
      if (!sources) followLog(name, news.logPath, viewer).catch(reject);
      if (news.subject !== sources?.subject) sendChart(news.subject).catch(reject);
      sources = news;
    };
    follow(daemon, ['unit', name], viewer, { message }).then(resolve, reject);
  });
}

function chartOf(subject: string): Promise<string> {
  const chart = charts.get(subject) ?? renderUnit(decodeSubject(subject), 'svg');
  charts.set(subject, chart);
  for (const oldest of [...charts.keys()].slice(0, -KEPT_CHARTS)) charts.delete(oldest);
  return chart;
}
