import type { WebSocket } from 'ws';

/** Someone who is being sent messages. There is no way to hear from a viewer, which keeps the inspector read-only. */
export interface Viewer {
  send(message: object): void;
  drained(): Promise<void>;
  /** Aborted when the viewer has gone. */
  readonly signal: AbortSignal;
}

export function viewerOn(socket: WebSocket): Viewer {
  const gone = new AbortController();
  let sent = Promise.resolve();
  socket.on('close', () => gone.abort()).on('error', () => socket.terminate());
  return {
    send: (message) => void (sent = new Promise((resolve) => socket.send(JSON.stringify(message), () => resolve()))),
    drained: () => sent,
    signal: gone.signal,
  };
}
