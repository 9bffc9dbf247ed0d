import type { ElkPoint } from 'elkjs';
import type { Chart } from './chart.ts';
import type { Line } from './labels.ts';
import { HEADING, INSET, layOut, type Box, type PlacedArrow, type PlacedState } from './layout.ts';
import { FONT_SIZE, LINE_HEIGHT, textOf, widthOf } from './text.ts';

const BANNER = 44;
const CORNER = 7;

const STYLE = `
.chart { font: ${FONT_SIZE.line}px 'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace; }
.chart text { fill: #1f2937; white-space: pre; }
.chart .paper { fill: #fff; }
.chart .title { font-size: ${FONT_SIZE.title}px; font-weight: bold; }
.chart .name { font-size: ${FONT_SIZE.name}px; font-weight: bold; }
.chart .note { fill: #64748b; }
.chart .timer { fill: #b45309; }
.chart .target { fill: #1d4ed8; }
.chart .command { fill: #047857; }
.chart .state > rect { fill: #fff; stroke: #334155; stroke-width: 1.3; }
.chart .container > rect { fill: #64748b; fill-opacity: 0.08; stroke: #94a3b8; }
.chart .container.activating > rect { fill: #eab308; stroke: #eab308; }
.chart .container.active > rect { fill: #22c55e; stroke: #22c55e; }
.chart .container.reloading > rect { fill: #06b6d4; stroke: #06b6d4; }
.chart .container.deactivating > rect { fill: #a855f7; stroke: #a855f7; }
.chart .container > text { stroke: #fff; stroke-opacity: 0.8; stroke-width: 3; stroke-linejoin: round; paint-order: stroke; }
.chart .region > rect { fill: none; stroke-dasharray: 6 4; }
.chart .final > rect { stroke-width: 3; }
.chart .arrow { fill: none; stroke: #64748b; stroke-width: 1.1; marker-end: url(#head); }
.chart .arrow.timed { stroke: #d97706; marker-end: url(#timed-head); }
.chart .arrow.summary { stroke: #1d4ed8; stroke-width: 2; marker-end: url(#summary-head); }
.chart .label > rect { fill: #fff; stroke: #e2e8f0; }
`;

/** Each state has its path in `data-state`, by which the inspector lights it. */
export async function toSvg(chart: Chart): Promise<string> {
  const { states, arrows, ...size } = await layOut(chart);
  const banner = Math.max(widthOf(chart.title, FONT_SIZE.title), widthOf(chart.caption)) + 28;
  const [width, height] = [Math.ceil(Math.max(size.width, banner)), Math.ceil(size.height + BANNER)];
  const head = (id: string, colour: string, size = 8): string =>
    `<marker id="${id}" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="${size}" markerHeight="${size}" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0.5L8 4L0 7.5z" fill="${colour}"/></marker>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" class="chart" role="img" aria-label="${escape(chart.title)}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<style>${STYLE}</style>`,
    `<defs>${head('head', '#64748b')}${head('timed-head', '#d97706')}${head('summary-head', '#1d4ed8', 13)}</defs>`,
    `<rect class="paper" width="${width}" height="${height}"/>`,
    `<text class="title" x="14" y="32">${escape(chart.title)}</text>`,
    `<text class="note" x="14" y="52">${escape(chart.caption)}</text>`,
    `<g transform="translate(0 ${BANNER})">`,
    ...arrows.map(drawArrow),
    ...states.map(drawState),
    ...arrows.flatMap(drawLabel),
    '</g>\n</svg>\n',
  ].join('\n');
}

function drawState({ state, lines, isRegion, ...box }: PlacedState): string {
  const body = drawLines(lines, box.x + INSET, box.y + HEADING - 2);
  if (state.path === '') return body;
  const kinds = { state: true, container: state.children.length > 0, region: isRegion, final: state.type === 'final' };
  const classes = Object.entries(kinds).flatMap(([name, holds]) => (holds ? name : []));
  if (state.activeState) classes.push(state.activeState);
  return [
    `<g class="${classes.join(' ')}" data-state="${escape(state.path)}">`,
    state.description && `<title>${escape(state.description)}</title>`,
    drawBox(box, CORNER),
    `<text class="name" x="${round(box.x + INSET)}" y="${round(box.y + 21)}">${escape(state.name)}</text>`,
    `${body}</g>`,
  ].join('');
}

function drawArrow({ arrow, points }: PlacedArrow): string {
  const [{ x, y } = { x: 0, y: 0 }] = points;
  const isTimed = arrow?.lines.every(({ kind }) => kind === 'timer');
  const kind = arrow?.lines[0]?.target ? ' summary' : isTimed ? ' timed' : '';
  const path = `<path class="arrow${kind}" d="${roundedPath(points)}"`;
  if (!arrow) return `${path}/><circle cx="${round(x)}" cy="${round(y)}" r="5" fill="#334155"/>`;
  return `${path} data-from="${escape(arrow.from)}" data-to="${escape(arrow.to)}"/>`;
}

function drawLabel({ arrow, label }: PlacedArrow): string[] {
  if (!arrow || !label) return [];
  const text = drawLines(label.lines, label.x + 4, label.y + 2);
  return [`<g class="label"><title>${escape(arrow.details)}</title>${drawBox(label, 3)}${text}</g>`];
}

function drawBox({ x, y, width, height }: Box, corner: number): string {
  return `<rect x="${round(x)}" y="${round(y)}" width="${round(width)}" height="${round(height)}" rx="${corner}"/>`;
}

function drawLines(lines: readonly Line[], x: number, top: number): string {
  const draw = (line: Line, row: number): string => {
    const place = `x="${round(x)}" y="${round(top + row * LINE_HEIGHT + 11)}"`;
    const target = line.target ? `<tspan class="target">${escape(textOf(line).slice(line.text.length))}</tspan>` : '';
    return `<text class="${line.kind}" ${place}>${escape(line.text)}${target}</text>`;
  };
  return lines.map(draw).join('');
}

/** Round corners tell a bend from a crossing. */
function roundedPath(points: readonly ElkPoint[]): string {
  const pair = ({ x, y }: ElkPoint): string => `${round(x)} ${round(y)}`;
  const towards = (from: ElkPoint, to: ElkPoint): string => {
    const share = Math.min(0.5, CORNER / Math.hypot(to.x - from.x, to.y - from.y));
    return pair({ x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share });
  };
  const steps = points.map((point, at) => {
    const [before, after] = [points[at - 1], points[at + 1]];
    if (!before) return `M${pair(point)}`;
    return after ? `L${towards(point, before)}Q${pair(point)} ${towards(point, after)}` : `L${pair(point)}`;
  });
  return steps.join('');
}

const round = (number: number): number => Math.round(number * 10) / 10;

/** XML has no way at all to write U+FFFE and U+FFFF. */
const escape = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/[\ufffe\uffff]/g, '\ufffd');
