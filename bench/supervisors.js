// How each supervisor is given the same services. Each restarts them at once, and keeps their output in files.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

export function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
}

function writeUnits(dir, services, extra = () => '') {
  mkdirSync(`${dir}/units/default.target.wants`, { recursive: true });
  mkdirSync(`${dir}/run`);
  for (const { name, command } of services) {
    write(
      `${dir}/units/${name}.service`,
      `[Service]\nExecStart=${command}\nRestart=always\nRestartSec=0\n${extra(name)}`,
    );
    symlinkSync(`../${name}.service`, `${dir}/units/default.target.wants/${name}.service`);
  }
}

function writeRunScripts(dir, services, logger) {
  for (const { name, command } of services) {
    write(`${dir}/sv/${name}/run`, `#!/bin/sh\nexec ${command}\n`);
    write(`${dir}/sv/${name}/log/run`, `#!/bin/sh\nexec ${logger} ./main\n`);
    write(`${dir}/sv/${name}/log/main/config`, 's10000000\n');
  }
}

/** `program` says whether it is installed. `prepare` gives the commands that run, ask and stop it. */
export const supervisors = {
  tend: {
    program: join(root, 'bin/tend'),
    prepare(dir, services) {
      writeUnits(dir, services);
      const env = { TEND_UNIT_PATH: `${dir}/units`, TEND_RUNTIME_DIR: `${dir}/run`, TEND_STATE_DIR: `${dir}/state` };
      return { env, run: `${this.program} daemon --console=none`, status: `${this.program} is-active s0` };
    },
  },
  systemd: {
    program: '/lib/systemd/systemd',
    prepare(dir, services) {
      writeUnits(dir, services, (name) => `StandardOutput=append:${dir}/${name}.log\n`);
      for (const name of ['default', 'basic']) write(`${dir}/units/${name}.target`, '[Unit]\n');
      return {
        env: { SYSTEMD_UNIT_PATH: `${dir}/units`, XDG_RUNTIME_DIR: `${dir}/run` },
        run: join(root, 'src/cases/helpers/systemd-sandbox'),
        status: 'systemctl --user is-active s0',
        stop: "systemctl --user stop 's*.service'",
        collectsLogs: false,
      };
    },
  },
  s6: {
    program: 's6-svscan',
    prepare(dir, services) {
      writeRunScripts(dir, services, 's6-log -b T s10000000');
      return { run: `s6-svscan -c 9000 ${dir}/sv`, status: `s6-svstat ${dir}/sv/s0` };
    },
  },
  runit: {
    program: 'runsvdir',
    prepare(dir, services) {
      writeRunScripts(dir, services, 'svlogd -tt -b 65536');
      return { run: `runsvdir ${dir}/sv`, status: `sv status ${dir}/sv/s0`, stopSignal: 'SIGHUP' };
    },
  },
  supervisord: {
    program: 'supervisord',
    prepare(dir, services) {
      const sections = [
        `[supervisord]\nlogfile=${dir}/log\npidfile=${dir}/pid\nchildlogdir=${dir}`,
        `[unix_http_server]\nfile=${dir}/sock`,
        '[rpcinterface:supervisor]\nsupervisor.rpcinterface_factory=supervisor.rpcinterface:make_main_rpcinterface',
        `[supervisorctl]\nserverurl=unix://${dir}/sock`,
        ...services.map(({ name, command }) => `[program:${name}]\ncommand=${command}\nautorestart=true\nstartsecs=0`),
      ];
      write(`${dir}/conf`, `${sections.join('\n')}\n`);
      return { run: `supervisord -n -c ${dir}/conf`, status: `supervisorctl -c ${dir}/conf status s0` };
    },
  },
  pm2: {
    program: 'pm2',
    prepare(dir, services) {
      const apps = services.map(({ name, command }) => {
        const [script, ...args] = command.split(' ');
        return { name, script, args, interpreter: 'none' };
      });
      write(`${dir}/apps.json`, JSON.stringify({ apps }));
      write(`${dir}/pm2/touch`, '0');
      const env = { PM2_HOME: `${dir}/pm2`, PM2_DISABLE_VERSION_CHECK: '1', PM2_DISCRETE_MODE: 'true' };
      return { env, run: `pm2 start ${dir}/apps.json`, status: 'pm2 pid s0', stop: 'pm2 kill' };
    },
  },
};
