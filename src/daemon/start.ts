// What Node runs as the daemon. It is bundled apart from main.ts, so that the larger bundle can come from its cache.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compile } from './code-cache.ts';

type Program = (require: NodeJS.Require, url: string) => void;

const url = new URL('daemon-program.js', import.meta.url);
const program = compile(fileURLToPath(url)).runInThisContext() as Program;
program(createRequire(url), url.href);
