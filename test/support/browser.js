import { after } from 'node:test';
import { chromium } from 'playwright-core';
import { findProgram } from './needs.js';

let browser;
after(async () => (await browser)?.close());

/** A page that can look up no name, and so reach nothing but loopback. `problems` collects its script errors. */
export async function openPage(t) {
  browser ??= chromium.launch({
    executablePath: findProgram('chromium'),
    args: ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  const page = await (await browser).newPage({ viewport: { width: 1680, height: 1000 }, timezoneId: 'UTC' });
  t.after(() => page.close());
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  return Object.assign(page, { problems });
}
