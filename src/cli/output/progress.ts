import type { Supervisor } from '../../runtime/supervisor.ts';
import { formatDuration } from '../../units/syntax/time-span.ts';
import type { Io } from '../io.ts';

const SECOND = 1000;
const CLEAR_LINE = '\r\x1b[K';

/** On a terminal, says each second what a slow job is waiting for. Returns the function that takes the line away. */
export function showProgress(supervisor: Supervisor, io: Io): () => void {
  if (!io.progress) return () => undefined;
  let seconds = 0;
  const timer = setInterval(() => {
    const running = supervisor.jobs().filter(({ state }) => state === 'running');
    const [first] = running.length > 0 ? running : supervisor.jobs();
    const others = running.length > 1 ? ` and ${running.length - 1} more` : '';
    const what = first ? ` for ${first.unit} (${supervisor.view(first.unit).subState})${others}` : '';
    io.err(`${CLEAR_LINE}${`Waiting ${formatDuration(++seconds * SECOND)}${what}`.slice(0, 79)}`);
  }, SECOND);
  const end = (): void => {
    clearInterval(timer);
    if (seconds > 0) io.err(CLEAR_LINE);
    seconds = 0;
  };
  io.signal.addEventListener('abort', end);
  return end;
}
