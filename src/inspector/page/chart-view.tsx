import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { StateValue } from 'xstate';

/** Below this the labels cannot be read, so a large chart begins as a window on its active state. */
const READABLE = 0.64;
const STEP = 1.25;

export function ChartView({ svg, state }: { svg: string; state: StateValue | null }): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const [choice, setChoice] = useState<number | 'fit' | null>(null);
  const zoom = useRef(1);
  const paths = state === null ? [] : pathsOf(state);

  useLayoutEffect(() => {
    // The server has escaped all text in it, and the page's policy would let no script run.
    frame.current?.replaceChildren(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement);
  }, [svg]);

  useLayoutEffect(() => {
    const picture = frame.current?.querySelector('svg');
    if (!frame.current || !picture) return;
    const { width, height } = picture.viewBox.baseVal;
    const across = Math.min(1, frame.current.clientWidth / width);
    const fit = Math.min(across, frame.current.clientHeight / height);
    zoom.current = choice === 'fit' ? fit : (choice ?? Math.max(across, READABLE));
    Object.assign(picture.style, { width: `${width * zoom.current}px`, height: `${height * zoom.current}px` });
    for (const element of picture.querySelectorAll<SVGGElement>('.state'))
      element.classList.toggle('lit', paths.includes(element.dataset.state ?? ''));
    const lit = picture.querySelector('.lit:not(.container)');
    if (lit) reveal(lit, frame.current);
  }, [svg, choice, paths.join()]);

  const scale = (factor: number): void => setChoice(Math.min(3, Math.max(0.1, zoom.current * factor)));
  return (
    <div class="chart-view">
      <div
        class="frame"
        ref={frame}
        tabIndex={0}
        onPointerMove={({ buttons, pointerType, movementX, movementY, currentTarget }) => {
          if (buttons === 1 && pointerType === 'mouse') currentTarget.scrollBy(-movementX, -movementY);
        }}
      />
      <div class="zoom">
        <button aria-label="Zoom out" onClick={() => scale(1 / STEP)}>
          −
        </button>
        <button aria-label="Zoom in" onClick={() => scale(STEP)}>
          +
        </button>
        <button onClick={() => setChoice('fit')}>Fit</button>
      </div>
    </div>
  );
}

/** The active states, with those around them. */
function pathsOf(value: StateValue): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value).flatMap(([key, inner = {}]) => [key, ...pathsOf(inner).map((path) => `${key}.${path}`)]);
}

function reveal(element: Element, frame: Element): void {
  const [inner, outer] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
  const isInView =
    inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom;
  if (isInView) return;
  const left = inner.left + inner.width / 2 - (outer.left + outer.width / 2);
  frame.scrollBy({ left, top: inner.top + inner.height / 2 - (outer.top + outer.height / 2), behavior: 'smooth' });
}
