// `npm run diagrams`: writes visualizations/ afresh from machines/.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { visualizations, visualizationsDirectory } from './visualizations.ts';

const files = await visualizations();
rmSync(visualizationsDirectory, { recursive: true, force: true });
mkdirSync(visualizationsDirectory);
for (const [name, text] of files) writeFileSync(join(visualizationsDirectory, name), text);
