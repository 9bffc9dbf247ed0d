/* global document */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createMachine } from 'xstate';
import { machines } from '../../machines/all.ts';
import { transitionsOf } from '../../src/model/coverage.ts';
import { namedIn } from '../../src/diagrams/labels.ts';
import { render } from '../../src/diagrams/render.ts';
import { visualizations, visualizationsDirectory } from '../../src/diagrams/visualizations.ts';
import { openPage } from '../support/browser.js';
import { needs } from '../support/needs.js';

const files = await visualizations();
const nodesOf = (node) => [node, ...Object.values(node.states).flatMap(nodesOf)];

test('visualizations/ is what the machines give', () => {
  const advice = 'is stale: run `npm run diagrams`';
  assert.deepEqual(readdirSync(visualizationsDirectory).sort(), [...files.keys()].sort(), `visualizations/ ${advice}`);
  for (const [name, text] of files)
    assert.ok(readFileSync(join(visualizationsDirectory, name), 'utf8') === text, `visualizations/${name} ${advice}`);
});

for (const [name, machine] of Object.entries(machines)) {
  test(`${name}.json imports as the same chart`, () => {
    const outline = ({ root }) =>
      nodesOf(root).map((node) => ({
        id: node.id,
        type: node.type,
        initial: node.config.initial,
        entry: namedIn(node.config.entry),
        transitions: transitionsOf(node).map(({ eventType, guard, target, reenter, actions }) => [
          ...[eventType, namedIn(guard), reenter, namedIn(actions)],
          target?.map(({ id }) => id),
        ]),
      }));
    assert.deepEqual(outline(createMachine(JSON.parse(files.get(`${name}.json`)))), outline(machine));
  });

  test(`${name}.svg names every state, guard and timer, and no text overlaps`, needs('chromium'), async (t) => {
    const page = await openPage(t);
    await page.setContent(files.get(`${name}.svg`));
    const shown = (await page.locator('text').allTextContents()).join(' ');
    for (const node of nodesOf(machine.root)) {
      const labels = transitionsOf(node).flatMap(({ guard, delay, target }) =>
        target ? [namedIn(guard)[0]?.type, delay] : [],
      );
      for (const word of [node.key, ...labels].filter(Boolean)) assert.ok(shown.includes(word), `${word} is missing`);
    }
    assert.deepEqual(await page.evaluate(findCollisions), []);
  });
}

test('nested regions, history, final states and arrows between regions can be drawn', needs('chromium'), async (t) => {
  const regions = {
    left: { initial: 'a', states: { a: { after: { 250: 'b' }, on: { cross: '#d' } }, b: { type: 'final' } } },
    right: { initial: 'c', states: { c: { on: { back: 'past' } }, d: { id: 'd' }, past: { type: 'history' } } },
  };
  const page = await openPage(t);
  const nested = { initial: 'both', on: { reset: '.both' }, states: { both: { type: 'parallel', states: regions } } };
  for (const config of [{ type: 'parallel', states: regions }, nested]) {
    await page.setContent(await render(createMachine({ id: 'odd', ...config }), 'svg'));
    assert.deepEqual((await page.locator('.label text').allTextContents()).sort(), ['after 250ms', 'back', 'cross']);
    assert.deepEqual(await page.evaluate(findCollisions), []);
  }
});

/** Runs in the page. Finds text that covers other text, or that sticks out of its box. */
function findCollisions() {
  const texts = [...document.querySelectorAll('text')].filter(({ textContent }) => textContent);
  const boxes = texts.map((text) => text.getBoundingClientRect());
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
  return texts.flatMap((text, at) => {
    const frame = text.parentElement.querySelector(':scope > rect')?.getBoundingClientRect();
    const other = texts.find((_, index) => index > at && meet(boxes[at], boxes[index]));
    if (frame && (boxes[at].right > frame.right || boxes[at].bottom > frame.bottom))
      return `${text.textContent} sticks out`;
    return other ? `${text.textContent} covers ${other.textContent}` : [];
  });
}
