import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { execa } from 'execa';
import { launcherPath } from '../../src/system/installation.ts';
import { needs } from '../support/needs.js';
import { service, setUp, startTend } from '../support/tend.js';
import { eventually } from '../support/wait.js';

const unit = service('ExecStart=sleep 1000');
const files = {
  'lib/website.service': unit,
  'lib/worker@.service': unit,
  'lib/db:main.service': unit,
  'lib/mnt\\x2ddata.service': unit,
  'draft-unit.service': unit,
};

/** What is typed before Tab, and the words that result. */
const completions = {
  'is-ac': 'is-active',
  '--user reset-f': '--user reset-failed',
  'help daemon-rel': 'help daemon-reload',
  'start --no-bl': 'start --no-block',
  'start webs': 'start website.service',
  'stop -q website.service worker@o': 'stop -q website.service worker@one.service',
  'status db:m': 'status db:main.service',
  'cat mnt': 'cat mnt\\x2ddata.service',
  'cat mnt\\\\x2': 'cat mnt\\x2ddata.service',
  'logs -u webs': 'logs -u website.service',
  'logs --output=with': 'logs --output=with-unit',
  'daemon --console j': 'daemon --console json',
  'list-units -t ser': 'list-units -t service',
  'daemon --config=dra': 'daemon --config=draft-unit.service',
  'verify dra': 'verify draft-unit.service',
  'start dra': 'start dra',
  'completion z': 'completion zsh',
};

const compinit = 'bindkey -e; autoload -U compinit; compinit -u -D';
const shells = [
  ['bash', 'sourced', '--norc', 'source <(tend completion bash)'],
  ['zsh', 'sourced', '-f', `${compinit}; source <(tend completion zsh)`],
  ['zsh', 'on fpath', '-f', `mkdir f; tend completion zsh > f/_tend; fpath+=($PWD/f); ${compinit}`],
];

for (const [shell, how, flag, setup] of shells) {
  test(`Tab completes in ${shell}, with the script ${how}`, needs(shell, 'script'), async (t) => {
    const tend = await startTend(t, files, { args: ['worker@one'] });
    const env = { ...tend.env, TERM: 'dumb', PATH: `${dirname(launcherPath)}:${tend.env.PATH}` };
    const terminal = execa('script', ['-qc', `exec ${shell} ${flag} -i`, '/dev/null'], {
      cwd: tend.root,
      env,
      extendEnv: false,
      reject: false,
    });
    t.after(() => (terminal.kill('SIGKILL'), terminal));
    let screen = '';
    terminal.stdout.on('data', (text) => (screen += text));
    let prompts = 0;
    const type = async (keys) => {
      terminal.stdin.write(keys);
      await eventually(() => screen.includes(`<${prompts + 1}>`));
      prompts++;
    };

    await type(`${setup}; n=1; PS1="<$n>"; say() { printf '%s\\n' "$*" >> trace; PS1="<$((++n))>"; }\n`);
    // Ctrl-A goes to the start of the line, so that the completed command is recorded and not run.
    for (const typed of Object.keys(completions)) await type(`tend ${typed}\t\x01say \n`);
    terminal.stdin.write('exit\n');
    await terminal;
    assert.deepEqual(
      await tend.trace(),
      Object.values(completions).map((words) => `tend ${words}`),
    );
  });
}

test('without a daemon, the names come from the unit files', async (t) => {
  assert.equal(await setUp(t, files).ok('complete-words', '--', 'enable', 'w'), 'website.service\nworker@.service');
});

test('only listed verbs, and only the flags that a verb heeds, are offered', async (t) => {
  const tend = setUp(t);
  const offered = async (...words) => (await tend.ok('complete-words', '--', ...words)).match(/^\S+/gm);
  const verbs = await offered('');
  assert.ok(verbs.includes('notify') && !verbs.includes('complete-words'));
  assert.deepEqual(await offered('shim', '-'), ['--force', '--help', '--user', '--system']);
});

test('another shell is refused', async (t) => {
  const { exitCode, stderr } = await setUp(t).run(['completion', 'fish']);
  assert.deepEqual([exitCode, stderr], [1, 'tend: there is no completion for "fish": use bash or zsh.']);
});
