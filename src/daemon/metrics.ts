import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setImmediate as breathe } from 'node:timers/promises';
import type { ActiveState } from '../../machines/unit/protocol.ts';
import type { Supervisor } from '../runtime/supervisor.ts';
import { describeError, UserError } from '../system/errors.ts';
import { usageBelow } from '../system/usage.ts';
import { VERSION } from '../version.ts';

const states: readonly ActiveState[] = ['active', 'activating', 'deactivating', 'reloading', 'inactive', 'failed'];

const families = {
  tend_build_info: ['gauge', 'The release of tend, as a label.'],
  tend_jobs: ['gauge', 'Jobs that are queued or under way.'],
  tend_unit_state: ['gauge', 'Whether the unit is in this ActiveState.'],
  tend_unit_restarts_total: ['counter', 'Automatic restarts since the service was last started by request.'],
  tend_unit_cpu_seconds_total: ['counter', "CPU time of the service's processes, ended ones included."],
  tend_unit_memory_bytes: ['gauge', "Resident memory of the service's processes, added up."],
  tend_unit_processes: ['gauge', 'Processes of the service.'],
} as const;

/** Serves /healthz, /readyz and /metrics. Gives the address that it has taken. */
export async function serveMetrics(supervisor: Supervisor, host: string | null, port: number): Promise<string> {
  let scrape: Promise<string> | undefined;
  const answer = async (path: string): Promise<[number, string]> => {
    const { state } = supervisor;
    if (path === '/healthz') return [200, `${state}\n`];
    if (path === '/readyz') {
      const waiting = [...supervisor.failedUnits(), ...supervisor.recoveringUnits()].sort();
      return [state === 'running' && waiting.length === 0 ? 200 : 503, `${[state, ...waiting].join('\n')}\n`];
    }
    // Scrapes that overlap share one walk through /proc.
    return path === '/metrics'
      ? [200, await (scrape ??= collect(supervisor).finally(() => (scrape = undefined)))]
      : [404, 'Not found\n'];
  };
  const { createServer } = await import('node:http');
  const server = createServer(
    { requestTimeout: 10_000, headersTimeout: 10_000 },
    async ({ method, url = '' }, response) => {
      const [status, body] =
        method === 'GET' || method === 'HEAD' ? await answer(url.split('?')[0] ?? '') : [405, 'Use GET\n'];
      response.writeHead(status, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' }).end(body);
    },
  );
  server.maxConnections = 128;
  await once(server.setTimeout(30_000).listen(port, host ?? undefined), 'listening').catch((error: unknown) => {
    throw new UserError(`--metrics: cannot listen on ${host ?? ''}:${port}: ${describeError(error)}`);
  });
  server.on('error', () => undefined);
  const { address, family, port: taken } = server.address() as AddressInfo;
  return `${family === 'IPv6' ? `[${address}]` : address}:${taken}`;
}

async function collect(supervisor: Supervisor): Promise<string> {
  const samples = new Map(Object.keys(families).map((name): [string, string[]] => [name, []]));
  const add = (name: keyof typeof families, labels: Record<string, string>, value: number): void => {
    const written = Object.entries(labels).map(([label, text]) => `${label}=${JSON.stringify(text)}`);
    samples.get(name)?.push(`${name}${written.length > 0 ? `{${written.join(',')}}` : ''} ${value}\n`);
  };
  add('tend_build_info', { version: VERSION }, 1);
  add('tend_jobs', {}, supervisor.jobs().length);
  for (const unit of supervisor.loadedUnits()) {
    const { unit: definition, activeState, context, keeperPid } = supervisor.view(unit);
    if (definition.loadState === 'not-found' && activeState === 'inactive') continue;
    for (const state of states) add('tend_unit_state', { unit, state }, Number(state === activeState));
    if (!context) continue;
    const { cpuSeconds, residentBytes, processes } = usageBelow(keeperPid);
    add('tend_unit_restarts_total', { unit }, context.restarts);
    add('tend_unit_cpu_seconds_total', { unit }, cpuSeconds);
    add('tend_unit_memory_bytes', { unit }, residentBytes);
    add('tend_unit_processes', { unit }, processes);
    await breathe();
  }
  return Object.entries(families)
    .map(([name, [type, help]]) => `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${samples.get(name)?.join('')}`)
    .join('');
}
