import { once } from 'node:events';
import { WebSocket } from 'ws';

/** Runs `tend inspect` until the test ends, and gives the address that it prints. */
export async function startInspector(t, tend, ...args) {
  const inspector = tend.run(['inspect', ...args], { stdin: 'ignore' });
  t.after(async () => void (inspector.kill(), await inspector));
  const [line] = await Promise.race([once(inspector.stdout, 'data'), inspector.then(({ stderr }) => [stderr])]);
  return String(line).trim();
}

export const channelAddress = (address, name) => new URL(name, address).href.replace('http', 'ws');

/** A WebSocket of the inspector, with what it has received in `messages`. */
export async function openChannel(t, address, name, options) {
  const socket = Object.assign(new WebSocket(channelAddress(address, name), options), { messages: [] });
  t.after(() => socket.terminate());
  socket.on('message', (data) => socket.messages.push(JSON.parse(data)));
  await once(socket, 'open');
  return socket;
}
