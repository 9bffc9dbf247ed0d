const RETRY = 1000;

/** Listens to one of the server's WebSockets, and opens it again whenever it closes. Returns the way to stop. */
export function listen<Message>(path: string, onMessage: (message: Message) => void, onLost?: () => void): () => void {
  const address = new URL(path, location.href).href.replace(/^http/, 'ws');
  let socket: WebSocket;
  let retry: number | undefined;
  const open = (): void => {
    socket = new WebSocket(address);
    socket.onmessage = ({ data }: MessageEvent<string>) => onMessage(JSON.parse(data) as Message);
    socket.onclose = () => {
      onLost?.();
      retry = setTimeout(open, RETRY);
    };
  };
  open();
  return () => {
    clearTimeout(retry);
    socket.onclose = socket.onmessage = null;
    socket.close();
  };
}
