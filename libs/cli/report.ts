import { closest } from 'fastest-levenshtein';
import { didYouMean, memoized } from '../common/index.js';

/** A position in a file. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  /** The whole file. */
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

export type Kind =
  | 'field'
  | 'form-field'
  | 'left-out'
  | 'helper'
  | 'partial'
  | 'view'
  | 'component'
  | 'asset'
  | 'translation'
  | 'link'
  | 'parameter'
  | 'unescaped'
  | 'import'
  | 'syntax';

export interface Note extends Omit<Place, 'text'> {
  readonly message: string;
}

export interface Finding extends Note {
  readonly kind: Kind;
  /** The right name that is most like the wrong one. */
  readonly nearest?: string;
}

export interface Problem {
  readonly kind: Kind;
  readonly message: string;
  /** The wrong name, and those that would be right. */
  readonly name?: string;
  readonly known?: Iterable<string>;
}

const SILENCER = /(\{\{~?!(--)?|\/\/|\/\*)\s*check-ignore\b/;

/** Collects findings, and notes on what could not be checked. */
export class Report {
  private readonly found = new Map<string, { place: Place; problems: Problem[] }>();
  private readonly noted: Map<string, Note>;

  /** It starts with the notes of an earlier one. */
  constructor(earlier?: Report) {
    this.noted = new Map(earlier?.noted);
  }

  get findings(): Finding[] {
    return [...this.found.values()]
      .map(({ place, problems }) => findingOf(place, problems))
      .sort(byPlace);
  }

  get notes(): Note[] {
    return [...this.noted.values()].sort(byPlace);
  }

  /** A template is checked for each page that uses it, and reported once. */
  add(place: Place, problem: Problem): void {
    const key = `${keyOf(place)} ${problem.kind} ${problem.name ?? problem.message}`;
    const earlier = this.found.get(key);
    if (earlier) earlier.problems.push(problem);
    else if (!isSilenced(place)) this.found.set(key, { place, problems: [problem] });
  }

  /** Each is said once for a file. */
  note(place: Place, message: string): void {
    const { file, line, column } = place;
    const key = `${file} ${message}`;
    if (!this.noted.has(key) && !isSilenced(place)) {
      this.noted.set(key, { file, line, column, message });
    }
  }
}

export const keyOf = memoized(({ file, line, column }: Place) => `${file}:${line}:${column}`);

/** Of the pages on which a name is wrong, the one that has a name most like it speaks. */
function findingOf({ file, line, column }: Place, problems: readonly Problem[]): Finding {
  const { kind, name } = problems[0];
  const known = problems.map((problem) => [...(problem.known ?? [])].filter((one) => one !== name));
  const names = [...new Set(known.flat())];
  if (name === undefined || names.length === 0) {
    return { file, line, column, kind, message: problems[0].message };
  }
  const nearest = closest(name, names);
  const { message } = problems[known.findIndex((some) => some.includes(nearest))];
  const advice = didYouMean(name, names) || ` The nearest name is "${nearest}".`;
  return { file, line, column, kind, message: message + advice, nearest };
}

/** By a comment on its line, or by one that stands alone on the line above. */
function isSilenced({ text, line }: Place): boolean {
  if (!text.includes('check-ignore')) return false;
  const lines = text.split(/\r\n?|\n/);
  const above = lines[line - 2]?.trim() ?? '';
  const isAlone = above.search(SILENCER) === 0 && !/(\}\}|\*\/)./.test(above);
  return isAlone || SILENCER.test(lines[line - 1] ?? '');
}

function byPlace(a: Note, b: Note): number {
  return a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;
}
