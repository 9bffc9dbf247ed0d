import { isWithin, statesOf, type Arrow, type Chart, type ChartState } from './chart.ts';
import { inOrder, type Line } from './labels.ts';

/** With more states than this, the long arrows take up more room than all the rest. */
const CROWDED = 14;

/** The regions that are drawn as a row of phases, such as `activating` and `active`. */
export function phasedRegions({ root }: Chart): ChartState[] {
  return (root.type === 'parallel' ? root.children : [root]).filter((region) => statesOf(region).length > CROWDED);
}

/** Writes each transition from one phase into another in the state that it leaves. One arrow stands for all between two phases. */
export function foldPhases(chart: Chart): Chart {
  const phases = phasedRegions(chart).flatMap(({ children }) => children.map(({ path }) => path));
  const phaseOf = (path: string): string => phases.find((phase) => isWithin(path, phase)) ?? path;
  const crossing = chart.arrows.filter(
    ({ from, to }) => phaseOf(from) !== phaseOf(to) && [from, to].some((end) => end !== phaseOf(end)),
  );
  const withExits = (state: ChartState): ChartState => {
    const exits = crossing
      .filter(({ from }) => from === state.path)
      .flatMap(({ lines, to }) => lines.map((line): Line => ({ ...line, target: nameOf(to) })));
    return { ...state, lines: inOrder([...state.lines, ...exits]), children: state.children.map(withExits) };
  };
  const summaries = new Map<string, Arrow>();
  for (const arrow of crossing) {
    const [from, to] = [phaseOf(arrow.from), phaseOf(arrow.to)];
    const earlier = summaries.get(`${from} ${to}`);
    const targets = new Set([...(earlier?.lines ?? []).map(({ target }) => target), nameOf(arrow.to)]);
    summaries.set(`${from} ${to}`, {
      from,
      to,
      lines: [...targets].map((target) => ({ kind: 'note', text: '', target })),
      details: `${earlier?.details ?? ''}${arrow.details.replace(/^/gm, `${nameOf(arrow.from)}: `)}\n`,
    });
  }
  const arrows = [...chart.arrows.filter((arrow) => !crossing.includes(arrow)), ...summaries.values()];
  return { ...chart, root: withExits(chart.root), arrows };
}

const nameOf = (path: string): string => path.slice(path.lastIndexOf('.') + 1);
