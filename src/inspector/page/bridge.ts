// Passes the stream to the Stately page in a frame. That page never sees the token, and can ask for nothing.
import { listen } from './channel.ts';

const page = new URL(decodeURIComponent(document.body.dataset.page ?? ''));
const frame = Object.assign(document.createElement('iframe'), { src: page.href, title: 'Stately inspector' });
let stop: (() => void) | undefined;

// The page says this each time it has loaded. A new stream begins with every actor's definition and state.
addEventListener('message', ({ source, origin, data }: MessageEvent<{ type?: unknown } | null>) => {
  if (source !== frame.contentWindow || origin !== page.origin || data?.type !== '@statelyai.connected') return;
  stop?.();
  stop = listen('stream', (event) => frame.contentWindow?.postMessage(event, page.origin));
});
document.body.append(frame);
