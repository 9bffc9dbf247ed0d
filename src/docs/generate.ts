// `npm run docs`: writes the reference pages afresh from the verbs and the directive table.
import { writeFileSync } from 'node:fs';
import { generatedPages } from './pages.ts';

for (const [path, text] of generatedPages) writeFileSync(path, text);
