/** A caller's streams and surroundings. A verb sees no more of the process that it runs in. */
export interface Io {
  out(data: string | Buffer): void;
  err(data: string | Buffer): void;
  /** Resolves when what has been written has left. A verb that writes without end waits for it. */
  drained(): Promise<void>;
  readonly cwd: string;
  readonly colour: boolean;
  /** Whether standard error is a terminal, on which a line can be rewritten. */
  readonly progress: boolean;
  /** Aborted when the caller has gone. */
  readonly signal: AbortSignal;
}

export function print(io: Io, lines: readonly string[]): void {
  if (lines.length > 0) io.out(`${lines.join('\n')}\n`);
}

/** With an empty line between two. */
export function printBlocks(io: Io, blocks: readonly (readonly string[])[]): void {
  print(
    io,
    blocks.flatMap((lines, at) => (at > 0 ? ['', ...lines] : lines)),
  );
}
