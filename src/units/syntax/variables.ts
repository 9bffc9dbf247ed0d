import { splitWords } from './words.ts';

export const isVariableName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

export function splitAssignment(assignment: string): [name: string, value: string] {
  const equals = assignment.indexOf('=');
  return equals < 0 ? [assignment, ''] : [assignment.slice(0, equals), assignment.slice(equals + 1)];
}

export function isAssignment(text: string): boolean {
  return text.includes('=') && isVariableName(splitAssignment(text)[0]) && !text.includes('\0');
}

/** `$NAME` as a whole word becomes any number of words. `${NAME}` is replaced in place, and `$$` is a dollar sign. */
export function expandVariables(argv: readonly string[], variables: ReadonlyMap<string, string>): string[] {
  return argv.flatMap((word) => {
    if (/^\$(?![{$])/.test(word)) {
      const words = splitWords(variables.get(word.slice(1)) ?? '', { escapes: 'next', allowOpenQuote: true });
      return [...words].map(({ text }) => text);
    }
    return word.replace(/\$\$|\$\{([^}:]*)\}/g, (_, name?: string) =>
      name === undefined ? '$' : (variables.get(name) ?? ''),
    );
  });
}
