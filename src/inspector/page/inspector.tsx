import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { MANAGER_ID } from '../../../machines/unit/protocol.ts';
import { counted, linkTo } from './format.ts';
import { useSystem } from './live.ts';
import { UnitList } from './unit-list.tsx';
import { UnitPane } from './unit-pane.tsx';

const chosenInAddress = (): string => new URLSearchParams(location.hash.slice(1)).get('unit') || MANAGER_ID;

function Inspector(): VNode {
  const { link, state, units } = useSystem();
  const [chosen, setChosen] = useState(chosenInAddress);
  useEffect(() => addEventListener('hashchange', () => setChosen(chosenInAddress())), []);
  useEffect(() => void (document.title = `${chosen} · tend`), [chosen]);
  const failed = [...units.values()].filter(({ activeState }) => activeState === 'failed').length;
  return (
    <div class="inspector" data-link={link}>
      <header>
        <b>tend</b>
        <a href={linkTo(MANAGER_ID)}>manager: {state}</a>
        <span>{counted(units.size, 'unit')}</span>
        {failed > 0 && <span class="failures">{failed} failed</span>}
        <span class="link" role="status">
          {link}
        </span>
      </header>
      <UnitList units={units} chosen={chosen} />
      <UnitPane key={chosen} name={chosen} units={units} />
    </div>
  );
}

render(<Inspector />, document.body);
