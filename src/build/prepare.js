// npm runs this after `npm ci`, before `npm pack`, and in its clone of a git URL.
// For `npm install --global git+URL` it does so without having installed anything.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installDependencies } from './dependencies.js';
import { undoGlobalLink } from './global-link.js';
import { root, runOrExit } from './tools.js';

undoGlobalLink();
if (!existsSync(join(root, 'node_modules/esbuild'))) installDependencies();
const isRelease = ['pack', 'publish'].includes(process.env.npm_command ?? '');
runOrExit(process.execPath, 'src/build/build.js', ...(isRelease ? ['--release'] : []));
