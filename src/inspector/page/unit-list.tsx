import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { UnitRow } from '../messages.ts';
import { linkTo } from './format.ts';
import type { System } from './live.ts';

/** Rows have one height, so that only those near the window need exist. */
const ROW_HEIGHT = 66;
const MARGIN = 8;
const collator = new Intl.Collator('en', { numeric: true });

export function UnitList({ units, chosen }: { units: System['units']; chosen: string }): VNode {
  const [filter, setFilter] = useState('');
  const [scrolled, setScrolled] = useState(0);
  const rows = useMemo(() => matching(units, filter), [units, filter]);
  const count = Math.ceil(screen.height / ROW_HEIGHT) + 2 * MARGIN;
  const first = Math.max(0, Math.min(Math.floor(scrolled / ROW_HEIGHT) - MARGIN, rows.length - count));
  return (
    <nav aria-label="Units">
      <input
        type="search"
        placeholder="Filter by name or state"
        aria-label="Filter"
        onInput={({ currentTarget }) => setFilter(currentTarget.value)}
      />
      <div class="rows" onScroll={({ currentTarget }) => setScrolled(currentTarget.scrollTop)}>
        <div style={{ height: `${rows.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>
          {rows.slice(first, first + count).map((row) => (
            <Row key={row.name} row={row} isChosen={row.name === chosen} />
          ))}
          {rows.length === 0 && filter && <p class="empty">No unit matches.</p>}
        </div>
      </div>
    </nav>
  );
}

function Row({ row, isChosen }: { row: UnitRow; isChosen: boolean }): VNode {
  const { name, description, activeState, subState, needs, moreNeeds } = row;
  return (
    <a class={`row ${activeState}`} href={linkTo(name)} aria-current={isChosen} style={{ height: `${ROW_HEIGHT}px` }}>
      <b class="dot" title={name}>
        {name}
      </b>
      <span class="sub-state">{subState}</span>
      <small>{description !== name && description}</small>
      <small>
        {needs.length > 0 && `needs ${needs.join(', ')}`}
        {moreNeeds > 0 && ` and ${moreNeeds} more`}
      </small>
    </a>
  );
}

/** Services come first, since they are what people look for. */
function matching(units: System['units'], filter: string): UnitRow[] {
  const words = filter.toLowerCase().split(' ');
  const matches = ({ name, description, activeState, subState }: UnitRow): boolean =>
    words.every((word) => word === activeState || `${name} ${description} ${subState}`.toLowerCase().includes(word));
  const rank = ({ name }: UnitRow): number => Number(!name.endsWith('.service'));
  return [...units.values()].filter(matches).sort((a, b) => rank(a) - rank(b) || collator.compare(a.name, b.name));
}
