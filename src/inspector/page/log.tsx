import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { LogLine } from '../messages.ts';
import { clockTime } from './format.ts';

/** It keeps to the newest line, unless the reader has scrolled away from that. */
export function Log({ lines }: { lines: readonly LogLine[] }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(true);
  useLayoutEffect(() => {
    if (isAtEnd.current) box.current?.scrollTo(0, box.current.scrollHeight);
  }, [lines]);
  return (
    <div
      class="log"
      role="log"
      aria-label="Log"
      ref={box}
      onScroll={({ currentTarget: { scrollTop, clientHeight, scrollHeight } }) => {
        isAtEnd.current = scrollTop + clientHeight >= scrollHeight - 4;
      }}
    >
      {lines.length === 0 && <time>Nothing has been logged.</time>}
      {lines.map(({ time, stream, text }) => (
        <div class={stream}>
          <time>{clockTime(time)}</time> <span>{text}</span>
        </div>
      ))}
    </div>
  );
}
