// `npm run test:sanitized`: the conformance cases against a sanitized keeper, which is built in a copy of the checkout.
import assert from 'node:assert/strict';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { execa } from 'execa';
import { compiler, root } from '../../src/build/tools.js';
import { copyCheckout, scratchDirectory } from '../support/checkout.js';

const copy = copyCheckout(scratchDirectory(), 'test');
after(() => rmSync(copy, { recursive: true, force: true }));
symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'));

// A keeper's child may have changed its user by the time it faults.
const reports = join(copy, 'reports');
mkdirSync(reports);
chmodSync(reports, 0o1777);

const { stdout: version } = await execa(compiler, ['--version']);
const flags = [
  ...['-fsanitize=address,undefined', '-fno-sanitize-recover=all', '-g'],
  // As two shared libraries, gcc's sanitizers do not both heed log_path.
  ...(version.includes('clang') ? [] : ['-static-libasan', '-static-libubsan']),
  ...[`-DREPORTS="${reports}"`, '-Wl,--wrap=sigprocmask', join(copy, 'test/keeper/sanitizer-hooks.c')],
];

function takeReports() {
  const paths = readdirSync(reports).map((name) => join(reports, name));
  const text = paths.map((path) => readFileSync(path, 'utf8')).join('\n');
  for (const path of paths) rmSync(path);
  return text;
}

test('each kind of fault leaves a report, with no environment, no streams and signals blocked', async () => {
  const canary = join(copy, 'canary');
  const sources = [join(copy, 'test/keeper/sanitizer-canary.c'), 'system.c'];
  await execa(compiler, ['-D_GNU_SOURCE', '-I.', ...flags, '-o', canary, ...sources], {
    cwd: join(copy, 'src/keeper'),
  });
  const faults = { overrun: /heap-buffer-overflow/, 'wild pointer': /SEGV/, arithmetic: /signed integer overflow/ };
  for (const [fault, report] of Object.entries(faults)) {
    await execa(canary, [fault], { extendEnv: false, reject: false });
    assert.match(takeReports(), report);
  }
});

test('the conformance cases pass, and no keeper leaves a report', async (t) => {
  await execa(process.execPath, ['src/build/build.js'], { cwd: copy, env: { CFLAGS: flags.join(' ') } });
  assert.ok(readFileSync(join(copy, 'dist/keeper')).includes(reports), 'the keeper was built without the hooks');
  const args = ['--import', 'tsx', '--test', '--test-reporter=spec', 'test/conformance/conformance.test.js'];
  // With this variable, Node would take itself for a part of the outer run and start no test.
  const env = { NODE_TEST_CONTEXT: undefined };
  const { failed, all } = await execa(process.execPath, args, { cwd: copy, env, all: true, reject: false });
  const text = takeReports();
  assert.ok(text === '', text);
  assert.ok(!failed, all);
  const [summary] = /pass [1-9]\d*/.exec(all) ?? assert.fail(all);
  t.diagnostic(`cases: ${summary}`);
});
