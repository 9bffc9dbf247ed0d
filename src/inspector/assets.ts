import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageDirectory } from '../system/installation.ts';

/** The files of one of the pages that src/build/page.js bundles, by the names under which they are served. */
export function pageFiles(
  script: 'inspector' | 'bridge',
  attributes: Record<string, string> = {},
): Map<string, string> {
  const read = (name: string): string => readFileSync(join(packageDirectory, 'dist/page', name), 'utf8');
  const data = Object.entries(attributes).map(([name, value]) => ` data-${name}="${encodeURIComponent(value)}"`);
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>tend</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<script type="module" src="page.js"></script>
<body${data.join('')}></body>
</html>
`;
  return new Map(
    Object.entries({ 'index.html': html, 'page.js': read(`${script}.js`), 'style.css': read('style.css') }),
  );
}
