import type { Draft } from '../draft.ts';
import type { Parser, ValueContext } from '../values/parser.ts';

export type Section = 'Unit' | 'Service' | 'Socket' | 'Timer' | 'Path' | 'Install' | 'X-Tend';

export interface Directive {
  readonly section: Section;
  readonly name: string;
  readonly support: 'enforced' | 'not-enforced' | 'obsolete';
  readonly syntax: string;
  /** Why it is not enforced or does nothing, or how tend differs from systemd. */
  readonly note?: string;
  /** Set on an older spelling. */
  readonly currentName?: string;
  apply(draft: Draft, value: string, context: ValueContext): void;
}

type ListKeys<Settings> = {
  [Key in keyof Settings]: Settings[Key] extends readonly unknown[] ? Key : never;
}[keyof Settings];
type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never;

/** The ways to write a row of one section that sets something in one part of the draft. */
export function rowsFor<Part extends keyof Draft>(section: Section, part: Part) {
  type Settings = Draft[Part];

  function custom<Value>(
    name: string,
    parser: Parser<Value>,
    store: (settings: Settings, value: Value) => void,
  ): Directive {
    const apply: Directive['apply'] = (draft, value, context) => store(draft[part], parser.parse(value, context));
    return { section, name, support: 'enforced', syntax: parser.syntax, apply };
  }

  /** The last assignment wins. */
  function set<Key extends keyof Settings>(name: string, key: Key, parser: Parser<Settings[Key]>): Directive {
    return custom(name, parser, (settings, value) => (settings[key] = value));
  }

  /** Each assignment adds its items, and an empty one resets. */
  function collect<Item>(
    name: string,
    parser: Parser<Iterable<Item>>,
    add: (settings: Settings, item: Item) => void,
    reset?: (settings: Settings) => void,
  ): Directive {
    const apply: Directive['apply'] = (draft, value, context) => {
      if (value === '') reset?.(draft[part]);
      else for (const item of parser.parse(value, context)) add(draft[part], item);
    };
    return { section, name, support: 'enforced', syntax: parser.syntax, apply };
  }

  function list<Key extends ListKeys<Settings>>(
    name: string,
    key: Key,
    parser: Parser<Iterable<ItemOf<Settings[Key]>>>,
  ): Directive {
    const store = (settings: Settings, items: unknown[]): void => void (settings[key] = items as Settings[Key]);
    return collect(
      name,
      parser,
      (settings, item) => store(settings, [...(settings[key] as unknown[]), item]),
      (settings) => store(settings, []),
    );
  }

  return { custom, set, collect, list };
}

/** Rows that are read and change nothing. `names` is separated by white space. */
export function inert(section: Section, support: Directive['support'], note: string, names: string): Directive[] {
  return names
    .trim()
    .split(/\s+/)
    .map((name) => ({ section, name, support, syntax: '', note, apply: () => undefined }));
}
