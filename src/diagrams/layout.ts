import ELK, { type ElkExtendedEdge, type ElkNode, type ElkPoint } from 'elkjs/lib/elk.bundled.js';
import { isWithin, statesOf, type Arrow, type Chart, type ChartState } from './chart.ts';
import type { Line } from './labels.ts';
import { foldPhases, phasedRegions } from './phases.ts';
import { FONT_SIZE, LINE_HEIGHT, textOf, widthOf, wrap } from './text.ts';

export interface Box extends ElkPoint {
  readonly width: number;
  readonly height: number;
}

export interface PlacedState extends Box {
  readonly state: ChartState;
  readonly lines: readonly Line[];
  readonly isRegion: boolean;
}

export interface PlacedArrow {
  /** Null for the arrow to an initial state. */
  readonly arrow: Arrow | null;
  readonly points: readonly ElkPoint[];
  readonly label: (Box & { readonly lines: readonly Line[] }) | null;
}

/** Outer states come before inner ones. All places are measured from the top left of the picture. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly states: readonly PlacedState[];
  readonly arrows: readonly PlacedArrow[];
}

export const INSET = 10;
export const HEADING = 30;
const COLUMNS = { state: 42, container: 60, label: 22 } as const;

const layered = {
  'elk.algorithm': 'layered',
  'elk.direction': 'DOWN',
  'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
  'elk.layered.spacing.nodeNodeBetweenLayers': '14',
  'elk.layered.spacing.edgeNodeBetweenLayers': '14',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '8',
  'elk.spacing.nodeNode': '20',
  'elk.spacing.edgeNode': '12',
  'elk.spacing.edgeEdge': '8',
  'elk.spacing.edgeLabel': '3',
};

const row = {
  ...layered,
  'elk.direction': 'RIGHT',
  'elk.hierarchyHandling': 'SEPARATE_CHILDREN',
  'elk.spacing.edgeEdge': '16',
  'elk.spacing.portPort': '36',
  'elk.spacing.portsSurrounding': '[top=20,left=0,bottom=0,right=0]',
};

const packed = {
  'elk.algorithm': 'rectpacking',
  'elk.hierarchyHandling': 'SEPARATE_CHILDREN',
  'elk.aspectRatio': '0.7',
  'elk.spacing.nodeNode': '16',
};

export async function layOut(whole: Chart): Promise<Drawing> {
  const chart = foldPhases(whole);
  const phased = phasedRegions(chart);
  const states = new Map<string, Omit<PlacedState, keyof Box>>();
  const arrows = new Map<string, { arrow: Arrow | null; isReversed: boolean; lines: readonly Line[] }>();
  const order = statesOf(chart.root).map(({ path }) => path);

  const toEdge = (source: string, target: string, arrow: Arrow | null): ElkExtendedEdge => {
    const id = `arrow ${arrows.size}`;
    // A chart lists its states in the order of a unit's life. Arrows that go back are turned, so that it reads downwards.
    const isReversed = arrow !== null && order.indexOf(arrow.from) > order.indexOf(arrow.to);
    const lines = wrap(arrow?.lines ?? [], COLUMNS.label);
    arrows.set(id, { arrow, isReversed, lines });
    const size = { width: widest(lines) + 8, height: lines.length * LINE_HEIGHT + 4 };
    const labels = arrow ? [{ ...size, text: id, layoutOptions: { 'elk.edgeLabels.inline': 'true' } }] : [];
    return { id, sources: [isReversed ? target : source], targets: [isReversed ? source : target], labels };
  };

  const toNode = (state: ChartState, parent?: ChartState, isNested = false): ElkNode => {
    const id = idOf(state.path);
    const lines = wrap(state.lines, state.children.length > 0 ? COLUMNS.container : COLUMNS.state);
    states.set(id, { state, lines, isRegion: parent?.type === 'parallel' });
    const width = Math.max(widthOf(state.name, FONT_SIZE.name), widest(lines), 40) + 2 * INSET;
    const height = HEADING + lines.length * LINE_HEIGHT + (lines.length > 0 ? 6 : 0);
    if (state.children.length === 0) return { id, width, height };

    const own = chart.arrows.filter((arrow) => ownerOf(arrow, state) === state && isInside(arrow, state));
    const isPacked = !parent && state.type === 'parallel' && own.length === 0;
    const algorithm = isPacked ? packed : phased.includes(state) ? row : layered;
    const children = state.children.map((child) => toNode(child, state, algorithm === layered));
    const edges = own.map((arrow) => toEdge(idOf(arrow.from), idOf(arrow.to), arrow));
    if (state.initial !== null) {
      children.unshift({ id: `${id} initial`, width: 4, height: 4 });
      edges.unshift(toEdge(`${id} initial`, idOf(state.initial), null));
    }
    const layoutOptions = {
      ...algorithm,
      'elk.padding': `[top=${height + 8},left=14,bottom=14,right=14]`,
      // With their arrows at the top, the phases begin at about one height.
      ...(parent && phased.includes(parent) && { 'elk.portAlignment.default': 'BEGIN' }),
      'elk.nodeSize.constraints': 'MINIMUM_SIZE',
      // ELK lays out rightwards and turns the result, but forgets to turn the least size of a nested node.
      'elk.nodeSize.minimum': isNested ? `(${height},${width})` : `(${width},${height})`,
    };
    return { id, children, edges, layoutOptions };
  };

  const graph = toNode(chart.root);
  const coordinates = { 'elk.json.shapeCoords': 'ROOT', 'elk.json.edgeCoords': 'ROOT' };
  const root: ElkNode = await new ELK.default().layout({
    ...graph,
    layoutOptions: { ...graph.layoutOptions, ...coordinates },
  });
  const nodes = flatten(root);
  return {
    ...boxOf(root),
    states: nodes.flatMap((node) => {
      const known = states.get(node.id);
      return known ? [{ ...known, ...boxOf(node) }] : [];
    }),
    arrows: nodes
      .flatMap(({ edges = [] }) => edges)
      .flatMap(({ id, sections = [], labels: [label] = [] }) => {
        const known = arrows.get(id);
        if (!known) return [];
        const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
          startPoint,
          ...bendPoints,
          endPoint,
        ]);
        return {
          arrow: known.arrow,
          points: known.isReversed ? points.reverse() : points,
          label: label ? { ...boxOf(label), lines: known.lines } : null,
        };
      }),
  };
}

const isInside = ({ from, to }: Arrow, { path }: ChartState): boolean => isWithin(from, path) && isWithin(to, path);
const ownerOf = (arrow: Arrow, state: ChartState): ChartState =>
  state.children.find((child) => isInside(arrow, child)) ?? state;
const idOf = (path: string): string => `state ${path}`;
const widest = (lines: readonly Line[]): number => Math.max(0, ...lines.map((line) => widthOf(textOf(line))));
const flatten = (node: ElkNode): ElkNode[] => [node, ...(node.children ?? []).flatMap(flatten)];
const boxOf = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box => ({ x, y, width, height });
