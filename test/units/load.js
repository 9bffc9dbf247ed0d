import { Sandbox } from '../../src/cases/sandbox.ts';
import { findLayout } from '../../src/system/layout.ts';
import { Catalog } from '../../src/units/loading/catalog.ts';
import { readManagerConfig } from '../../src/units/manager-config.ts';
import { formatProblem } from '../../src/units/problem.ts';

/** Unit directories `etc/` and `lib/` with these files, and the ways to read them without a daemon. */
export function unitFiles(t, files = {}) {
  const sandbox = new Sandbox(Object.entries(files));
  t.after(() => sandbox.remove());
  const layout = findLayout(sandbox.tendEnvironment, { system: true });
  const messagesOf = (problems) =>
    problems.map((problem) => formatProblem(problem).replace(sandbox.etc, 'etc').replace(`${sandbox.root}/`, ''));
  return {
    path: (name) => sandbox.path(name),
    load(name = 'a.service') {
      const unit = new Catalog(layout, readManagerConfig(layout).config.defaults).read(name);
      return { ...unit, messages: messagesOf(unit.problems) };
    },
    loadConfig() {
      const { config, problems } = readManagerConfig(layout);
      return { ...config, messages: messagesOf(problems) };
    },
  };
}

/** Loads a service whose file has `[Service]` on line 1, these lines, and then a command. */
export function loadService(t, ...lines) {
  return unitFiles(t, { 'lib/a.service': ['[Service]', ...lines, '[Service]', 'ExecStart=true'].join('\n') }).load();
}
