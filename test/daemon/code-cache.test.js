import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { execa } from 'execa';
import { root } from '../../src/build/tools.js';
import { compile, writeCache } from '../../src/daemon/code-cache.ts';
import { setUp } from '../support/tend.js';

function cachedScript(t) {
  const file = setUp(t, { 'script.js': '(() => "first")()' }).path('script.js');
  writeCache(file);
  return file;
}

function edit(file, change) {
  fs.writeFileSync(file, change(fs.readFileSync(file, 'latin1')), 'latin1');
}

describe('the code cache', () => {
  test('the one that was built fits the V8 flags that the launcher gives the daemon', async () => {
    const [, flags] = /node}" (.*) "\$dist\/daemon\.cjs"/.exec(fs.readFileSync(join(root, 'bin/tend'), 'utf8'));
    const probe = `import { compile } from './src/daemon/code-cache.ts';
      console.log(String(compile('dist/daemon-program.js').cachedDataRejected));`;
    const args = [...flags.split(' '), '--import=tsx', '--input-type=module', '--eval', probe];
    assert.equal((await execa(process.execPath, args, { cwd: root })).stdout, 'false');
  });

  const faults = {
    'is missing': (cache) => fs.rmSync(cache),
    'is empty': (cache) => fs.truncateSync(cache),
    'is cut short': (cache) => edit(cache, (text) => text.slice(0, -8)),
    'is damaged': (cache) => edit(cache, (text) => text.replace(/.$/s, (last) => (last === 'a' ? 'b' : 'a'))),
    'is from another Node': (cache) => edit(cache, (text) => text.replace(process.version, 'v20.0.0')),
    'is from another kind of machine': (cache) => edit(cache, (text) => text.replace(process.arch, 's390x')),
  };
  for (const [fault, cause] of Object.entries(faults)) {
    test(`V8 is not given one that ${fault}`, (t) => {
      const file = cachedScript(t);
      cause(`${file}.cache`);
      const script = compile(file);
      assert.deepEqual([script.cachedDataRejected, script.runInThisContext()], [undefined, 'first']);
    });
  }

  test('a script that has changed, but kept its length, runs as it is now', (t) => {
    const file = cachedScript(t);
    edit(file, (text) => text.replace('first', 'later'));
    assert.equal(compile(file).runInThisContext(), 'later');
  });
});
