// Programs that call systemctl, with the shims in its place.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { expandGlob } from '../../src/system/glob.ts';
import { DISABLE_ALL, startContainer } from '../support/container.js';
import { needs } from '../support/needs.js';
import { eventually } from '../support/wait.js';

const SHIMS = `${DISABLE_ALL}; rm -f /usr/sbin/policy-rc.d; tend shim --force /usr/bin`;
const PACKAGES = '/var/cache/apt/archives/memcached_*.deb';
const deb = expandGlob(PACKAGES).at(-1) ?? PACKAGES;

test('dpkg enables and starts a service, and stops it on removal', needs('root', 'dpkg', deb), async (t) => {
  const container = await startContainer(t, ['--as-systemd'], { setUp: `dpkg --purge memcached\n${SHIMS}` });
  assert.equal(await container.ok('systemctl show -P LoadState memcached'), 'not-found');
  await container.ok(`dpkg -i ${deb}`);
  assert.equal(await container.ok('systemctl is-enabled memcached; systemctl is-active memcached'), 'enabled\nactive');
  await eventually(() => container.processes().includes('memcached'));
  assert.match(await container.ok('service memcached status'), /Active: active \(running\)/);

  await container.ok('dpkg --remove memcached');
  assert.equal((await container.run('systemctl is-active memcached')).stdout, 'inactive');
  assert.deepEqual(container.processes(), []);
});

const playbook = `
- hosts: localhost
  connection: local
  tasks:
    - systemd: { name: memcached, state: started, enabled: true, daemon_reload: true }
    - service: { name: cron, state: started, enabled: true }
    - systemd: { name: ssh, state: stopped, enabled: false, masked: true }
    - service_facts:
    - assert:
        that:
          - ansible_service_mgr == 'systemd'
          - ansible_facts.services['memcached.service'].state == 'running'
          - ansible_facts.services['memcached.service'].status == 'enabled'
          - ansible_facts.services['cron.service'].source == 'systemd'
          - ansible_facts.services['ssh.service'].status == 'masked'
`;

test('a playbook changes things once', needs('root', 'ansible-playbook', 'memcached', 'cron', 'sshd'), async (t) => {
  const container = await startContainer(t, ['--as-systemd'], {
    setUp: `${SHIMS}\ncat > /root/play.yml <<'END'${playbook}END`,
  });
  const play = () =>
    container.ok(
      'ansible-playbook -i localhost, -e ansible_python_interpreter=/usr/bin/python3 /root/play.yml 2>&1 | cat; exit ${PIPESTATUS[0]}',
    );
  assert.match(await play(), /changed=3 +unreachable=0 +failed=0/);
  assert.equal(await container.ok('systemctl is-active memcached cron'), 'active\nactive');
  assert.match(await play(), /changed=0 +unreachable=0 +failed=0/);
});

test('journalctl and systemd-notify work through their shims', needs('root'), async (t) => {
  const unit =
    "[Service]\\nType=notify\\nExecStart=/bin/sh -c 'echo hello; systemd-notify --ready --status=up; exec sleep 999'\\n";
  const container = await startContainer(t, ['greeter'], {
    setUp: `${SHIMS}; printf "${unit}" > /etc/systemd/system/greeter.service`,
  });
  assert.equal(await container.ok('systemctl show -P StatusText greeter'), 'up');
  assert.match(await container.ok("journalctl -n 50 --since '1 min ago' -u greeter --no-pager"), / greeter: hello$/m);
  assert.match(await container.ok('systemctl --version'), /^systemd \d+ /);
});
