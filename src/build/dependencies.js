import { runOrExit } from './tools.js';

/** Under `npm install --global`, scripts inherit the settings that would send this install elsewhere. */
export function installDependencies() {
  const here = ['--global=false', '--location=project', '--prefix=.'];
  runOrExit('npm', 'ci', ...here, '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund');
}
