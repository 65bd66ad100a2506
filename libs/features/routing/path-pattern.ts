import { compile as compileFiller, parse, pathToRegexp, type Token } from 'path-to-regexp';

/** A route's path, for comparing it with others and matching requests. */
export class PathPattern {
  readonly segments: readonly string[];
  /** The fixed segments at its start, in lower case. */
  readonly stem: string;
  private regexp?: RegExp;

  constructor(readonly path: string) {
    this.segments = path.split('/').filter(Boolean);
    const end = this.segments.findIndex((segment) => !isFixed(segment));
    const fixed = end < 0 ? this.segments : this.segments.slice(0, end);
    this.stem = `/${fixed.join('/')}`.toLowerCase();
  }

  matches(path: string): boolean {
    return (this.regexp ??= compile(this.path)).test(path);
  }

  /** Whether it matches all that `other` matches. */
  covers(other: PathPattern): boolean {
    const sample = other.path
      .replace(/\*\w*/g, '\0/\0')
      .replace(/:\w+/g, '\0')
      .replace(/[{}]/g, '');
    return this.matches(sample);
  }

  /** Whether some URL fits both, and at the first place where they differ this one is fixed. */
  outranks(other: PathPattern): boolean {
    if (other.covers(this)) return !this.covers(other);
    if (this.segments.length !== other.segments.length) return false;
    const pairs = this.segments.map((segment, index) => [segment, other.segments[index]]);
    const overlaps = pairs.every(([a, b]) => a === b || !isFixed(a) || !isFixed(b));
    const difference = pairs.find(([a, b]) => isFixed(a) !== isFixed(b));
    return overlaps && difference !== undefined && isFixed(difference[0]);
  }
}

/** Things with paths, found by the paths that they might match without trying them all. */
export class PathIndex<T extends { readonly pattern: PathPattern }> {
  private readonly byStem = new Map<string, T[]>();

  constructor(items: Iterable<T> = []) {
    for (const item of items) {
      const others = this.byStem.get(item.pattern.stem);
      if (others) others.push(item);
      else this.byStem.set(item.pattern.stem, [item]);
    }
  }

  /** Those whose stem starts the path, the longest stem first. */
  near(path: string): T[] {
    const segments = path.toLowerCase().split('/', 64).filter(Boolean);
    const found: T[] = [];
    for (let length = segments.length; length >= 0; length--) {
      found.push(...(this.byStem.get(`/${segments.slice(0, length).join('/')}`) ?? []));
    }
    return found;
  }
}

export function parametersOf(path: string): string[] {
  const namesIn = (token: Token): string[] =>
    token.type === 'group' ? token.tokens.flatMap(namesIn) : 'name' in token ? [token.name] : [];
  return parse(path).tokens.flatMap(namesIn);
}

export type FillPath = (values: Readonly<Record<string, unknown>>) => string;

/** Writes a path with its parameters' values in place. `escape` suits it to where it will stand. */
export function fillerOf(
  path: string,
  format: (value: unknown) => string,
  escape = (text: string): string => text,
): FillPath {
  const { tokens } = parse(path);
  // A list has many links to such paths, and the general way takes several times as long.
  if (tokens.every((token) => token.type === 'text' || token.type === 'param')) {
    const pieces = tokens.map((token) => (token.type === 'text' ? escape(token.value) : token));
    const write = (value: unknown): string =>
      Number.isSafeInteger(value)
        ? `${value as number}`
        : escape(encodeURIComponent(format(value)));
    return (values) => {
      let filled = '';
      for (const piece of pieces)
        filled += typeof piece === 'string' ? piece : write(values[piece.name]);
      return filled;
    };
  }
  const fill = compileFiller(path);
  const names = parametersOf(path);
  return (values) => {
    const given = names.filter((name) => values[name] != null);
    return escape(fill(Object.fromEntries(given.map((name) => [name, format(values[name])]))));
  };
}

function isFixed(segment: string): boolean {
  return !/[:*{}(]/.test(segment);
}

function compile(path: string): RegExp {
  try {
    // Nest still takes the wildcards of older routers.
    return pathToRegexp(path.replace(/\/(\(\.\*\)|\*)$/, '{/*rest}')).regexp;
  } catch {
    return /(?!)/; // The syntax of one adapter alone: leave the route to it.
  }
}
