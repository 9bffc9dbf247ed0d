import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { UnitMessage } from '../messages.ts';
import { linkTo } from './format.ts';
import type { System } from './live.ts';

const AT_FIRST = 12;

export function Relations({
  relations,
  units,
}: {
  relations: UnitMessage['relations'];
  units: System['units'];
}): VNode {
  const [opened, setOpened] = useState<string | null>(null);
  return (
    <section class="relations">
      <h2>Dependencies</h2>
      <dl>
        {relations.map(([relation, names]) => {
          const shown = relation === opened ? names : names.slice(0, AT_FIRST);
          return (
            <div key={relation} data-relation={relation}>
              <dt>{relation}</dt>
              <dd>
                {shown.map((name) => (
                  <a
                    key={name}
                    class={`dot ${units.get(name)?.activeState}`}
                    title={units.get(name)?.subState}
                    href={linkTo(name)}
                  >
                    {name}
                  </a>
                ))}
                {shown.length < names.length && (
                  <button onClick={() => setOpened(relation)}>{names.length - shown.length} more</button>
                )}
              </dd>
            </div>
          );
        })}
      </dl>
    </section>
  );
}
