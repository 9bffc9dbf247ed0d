import type { AnyStateMachine } from 'xstate';
import { describeChart } from './chart.ts';
import { toConfig } from './json.ts';
import type { Wording } from './labels.ts';
import { toMermaid } from './mermaid.ts';
import { toSvg } from './svg.ts';

export type Format = 'svg' | 'mermaid' | 'json';

export async function render(machine: AnyStateMachine, format: Format, wording: Wording = {}): Promise<string> {
  if (format === 'json') return `${JSON.stringify(toConfig(machine, wording), null, 2)}\n`;
  const chart = describeChart(machine, wording);
  return format === 'svg' ? toSvg(chart) : toMermaid(chart);
}
