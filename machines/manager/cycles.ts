/** Finds a cycle that can be reached from `roots`, and returns its nodes in order. It uses no recursion. */
export function findCycle(roots: Iterable<string>, successorsOf: (node: string) => Iterator<string>): string[] | null {
  const cleared = new Set<string>();
  for (const root of roots) {
    const path = new Set<string>();
    const stack: { node: string; successors: Iterator<string> }[] = [];
    const enter = (node: string): void => {
      path.add(node);
      stack.push({ node, successors: successorsOf(node) });
    };
    if (!cleared.has(root)) enter(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.successors.next();
      if (next.done) {
        cleared.add(top.node);
        path.delete(top.node);
        stack.pop();
      } else if (path.has(next.value)) {
        const nodes = [...path];
        return nodes.slice(nodes.indexOf(next.value));
      } else if (!cleared.has(next.value)) {
        enter(next.value);
      }
    }
  }
  return null;
}

export function describeCycle(cycle: readonly string[]): string {
  return [...cycle, cycle[0]].join(' -> ');
}
