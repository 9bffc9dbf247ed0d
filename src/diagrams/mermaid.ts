import { statesOf, type Arrow, type Chart, type ChartState } from './chart.ts';
import type { Line } from './labels.ts';
import { foldPhases } from './phases.ts';
import { textOf, wrap } from './text.ts';

export function toMermaid(chart: Chart): string {
  const { title, caption, root, arrows } = foldPhases(chart);
  const ids = new Map(statesOf(root).map(({ path, name }, at) => [path, `${name.replace(/\W/g, '_')}_${at}`]));
  const inside = ({ path, name, lines, initial, children }: ChartState): string[] => [
    // Mermaid allows no text in a state that has others in it, and reads Markdown in a note even if it is escaped.
    ...(lines.length > 0 ? box(`in_${ids.get(path)}`, `throughout ${name}`, lines) : []),
    ...(initial === null ? [] : [`[*] --> ${ids.get(initial)}`]),
    ...children.flatMap(declare),
    ...arrows
      .filter(({ from }) => children.some((child) => child.path === from))
      .filter(isBetweenSiblings)
      .map(connect),
  ];
  const declare = (state: ChartState): string[] => {
    const id = ids.get(state.path) ?? '';
    if (state.children.length === 0) return box(id, state.name, state.lines);
    return [`state "${escape(state.name)}" as ${id} {`, ...indent(inside(state)), '}'];
  };
  const connect = ({ from, to, lines }: Arrow): string => `${ids.get(from)} --> ${ids.get(to)} : ${label(lines)}`;
  const body = [
    ...box('chart', title, caption ? [{ kind: 'note', text: caption }] : []),
    ...inside(root),
    // A state belongs to the block that names it, so these stand outside all blocks.
    ...arrows.filter((arrow) => !isBetweenSiblings(arrow)).map(connect),
  ];
  return ['stateDiagram-v2', ...indent(body), ''].join('\n');
}

function box(id: string, name: string, lines: readonly Line[]): string[] {
  return [`state "${escape(name)}" as ${id}`, ...(lines.length > 0 ? [`${id} : ${label(lines)}`] : [])];
}

const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('.') + 1);
const isBetweenSiblings = ({ from, to }: Arrow): boolean => parentOf(from) === parentOf(to);
const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const label = (lines: readonly Line[]): string =>
  wrap(lines, 48)
    .map((line) => escape(textOf(line).trim()))
    .join('<br>');

/** Mermaid reads HTML, Markdown and its own syntax in a label. Its entity codes are the only way round all three. */
function escape(text: string): string {
  return text.replace(
    /[^\p{L}\p{N} .,()/=→-]|(?<=direction) |-(?=-)/giu,
    (character) => `#${character.codePointAt(0)};`,
  );
}
