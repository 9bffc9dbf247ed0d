// Serves one page, and tells its supervisor that it is alive. A request for /hang makes it stop doing so.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const { PORT = 0, TEND_RUNTIME_DIR, WATCHDOG_USEC } = process.env;
const notify = (...args) => execFile('../bin/tend', ['notify', ...args]);
const pings = setInterval(() => notify('WATCHDOG=1'), WATCHDOG_USEC / 1000 / 4);

const server = createServer((request, response) => {
  console.log(request.method, request.url);
  if (request.url !== '/hang') return response.end(readFileSync(`${TEND_RUNTIME_DIR}/greeting.txt`));
  clearInterval(pings);
  response.end('No more pings. Watch the console.\n');
});
server.listen(PORT, '127.0.0.1', () => {
  const url = `http://127.0.0.1:${server.address().port}/`;
  console.log(`Serving ${url} (and ${url}hang, to see the watchdog act)`);
  notify('--ready', `--status=Serving ${url}`);
});
