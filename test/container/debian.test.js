// Debian's own services, from their own unit files, under tend as PID 1.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DISABLE_ALL, startContainer } from '../support/container.js';
import { needs } from '../support/needs.js';
import { eventually } from '../support/wait.js';

const page = `node -e "fetch('http://127.0.0.1/').then((answer) => console.log(answer.status, answer.headers.get('server')))"`;
const exchange = (port, request) => `exec 3<>/dev/tcp/127.0.0.1/${port}; printf '${request}' >&3; head -n 1 <&3`;
const SSH_LOGIN = 'ssh -i /root/key -o StrictHostKeyChecking=no -o BatchMode=yes 127.0.0.1 echo logged in';
const SSH_KEYS =
  'ssh-keygen -qN "" -t ed25519 -f /root/key; mkdir -p /root/.ssh; cp /root/key.pub /root/.ssh/authorized_keys';

test('nginx and Redis serve, recover, reload and stop', needs('root', 'nginx', 'redis-server'), async (t) => {
  const container = await startContainer(t, ['nginx', 'redis-server']);
  const mainPid = (unit) => container.ok(`tend show -P MainPID ${unit}`);
  assert.match(await container.ok(page), /^200 nginx/);
  assert.equal(await container.ok('redis-cli ping'), 'PONG');

  const redis = await mainPid('redis-server');
  assert.equal(await container.ok(`stat -c %U /proc/${redis}/task`), 'redis');
  await container.ok(`kill -KILL ${redis}`);
  await eventually(async () => (await container.ok('tend show -P NRestarts,SubState redis')) === '1\nrunning');
  assert.notEqual(await mainPid('redis-server'), redis);
  assert.equal(await container.ok('redis-cli ping'), 'PONG');

  const master = await mainPid('nginx');
  assert.equal(master, await container.ok('cat /run/nginx.pid'));
  const workers = () => container.ok(`cat /proc/${master}/task/${master}/children`);
  const oldWorkers = (await workers()).trim().split(' ');
  await container.ok('tend reload nginx');
  await eventually(async () => !(await workers()).split(' ').some((pid) => oldWorkers.includes(pid)));
  assert.equal(await mainPid('nginx'), master);
  assert.match(await container.ok(page), /^200 nginx/);

  // The end of PID 1 would kill them anyway, so the console must show that each had ended by itself.
  assert.equal(await container.stop(), 0);
  assert.match(container.console, /^nginx \* .*Now inactive \(dead\)/m);
  assert.match(container.console, /^redis-server \* The main process exited with status 0.*Now inactive \(dead\)/m);
});

const services = [
  {
    unit: 'postgresql',
    program: 'pg_ctlcluster',
    request: 'su postgres -c \'cd /; psql -Atc "select 6 * 7"\'',
    answer: /^42$/,
    also: "'postgresql@*'",
  },
  { unit: 'ssh', program: 'sshd', setUp: SSH_KEYS, request: SSH_LOGIN, answer: /^logged in$/ },
  { unit: 'memcached', program: 'memcached', request: exchange(11211, 'version\\r\\n'), answer: /^VERSION \d/ },
  { unit: 'mariadb', program: 'mariadbd', request: "mariadb -Ne 'select 6 * 7'", answer: /^42$/ },
  { unit: 'apache2', program: 'apache2', request: page, answer: /^200 Apache/ },
  {
    unit: 'cron',
    program: 'cron',
    setUp: "echo '@reboot root echo ran > /run/cron-ran' > /etc/cron.d/check",
    // cron runs its @reboot jobs again when it finds its marker gone.
    request: 'cat /run/cron-ran; rm /run/cron-ran /run/crond.reboot',
    answer: /^ran$/,
  },
];

for (const { unit, program, setUp = '', request, answer, also = '' } of services) {
  test(`${unit} starts, answers, restarts and stops`, needs('root', program), async (t) => {
    const container = await startContainer(t, [], { setUp: `${DISABLE_ALL}\n${setUp}` });
    const invocations = () => container.ok(`tend show -P InvocationID ${also || unit}`);
    await container.ok(`tend start ${unit}`);
    assert.match(await eventually(() => container.ok(request)), answer);
    const first = await invocations();
    await container.ok(`tend restart ${unit}`);
    assert.match(await eventually(() => container.ok(request)), answer);
    assert.notEqual(await invocations(), first);
    await container.ok(`tend stop ${unit}`);
    await eventually(() => container.processes().length === 0);
    assert.equal(await container.ok('tend is-system-running'), 'running');
    assert.equal(await container.stop(), 0);
  });
}

test('ssh.socket starts sshd on the first connection', needs('root', 'sshd'), async (t) => {
  const container = await startContainer(t, ['ssh.socket'], { setUp: `${DISABLE_ALL}\n${SSH_KEYS}` });
  assert.deepEqual(container.processes(), []);
  assert.equal(await container.ok(SSH_LOGIN), 'logged in');
  assert.equal(await container.ok('tend show -P SubState ssh.socket; tend is-active ssh'), 'running\nactive');
  assert.equal(await container.stop(), 0);
});

test("dbus.service runs the system's bus", needs('root', 'dbus-daemon'), async (t) => {
  const container = await startContainer(t, ['dbus'], { setUp: DISABLE_ALL });
  const ask = 'dbus-send --system --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.ListNames';
  assert.match(await container.ok(`tend reload dbus; ${ask}`), /string "org.freedesktop.DBus"/);
  assert.equal(await container.stop(), 0);
});

test(
  'a plain daemon starts the enabled application services and no others',
  needs('root', 'memcached', 'cron', 'pg_ctlcluster'),
  async (t) => {
    // The links that boot a machine stay as the packages made them.
    const setUp = `rm -f /etc/systemd/system/{multi-user,timers,sockets}.target.wants/* /etc/rc[2-5].d/S*
    tend enable memcached cron postgresql`;
    const container = await startContainer(t, [], { setUp });
    assert.equal(await container.ok('tend is-system-running'), 'running');
    const units = JSON.parse(await container.ok('tend list-units --type service -o json')).map(({ unit }) =>
      unit.replace(/@.*\./, '@.'),
    );
    assert.deepEqual(units, ['cron.service', 'memcached.service', 'postgresql.service', 'postgresql@.service']);
    assert.equal(await container.stop(), 0);
  },
);

test(
  'verify accepts every installed unit of a supported type',
  needs('root', 'mariadbd', '/lib/systemd/systemd'),
  async (t) => {
    const container = await startContainer(t, [], { setUp: DISABLE_ALL });
    const find =
      "find /lib/systemd/system /usr/lib/systemd/user -maxdepth 1 -type f -regextype egrep -regex '.*\\.(service|target|socket|timer|path)'";
    const verdicts = JSON.parse((await container.run(`tend verify --json $(${find})`)).stdout);
    assert.ok(verdicts.length > 150, `only ${verdicts.length} units`);
    assert.deepEqual(
      verdicts.filter(({ usable }) => !usable),
      [],
    );
    const misread = verdicts
      .flatMap(({ problems }) => problems)
      .filter(({ message }) => message.startsWith('ignoring'));
    assert.deepEqual(misread, []);
  },
);
