import Handlebars from 'handlebars';
import { didYouMean, memoized } from '../../common/index.js';
import { DEFAULTS, TemplateError, type ViewFile } from '../../views/index.js';
import type { App } from '../app/app.js';
import { ADMIN_PACKAGE, Extensions } from '../app/extensions.js';
import { findPages, type Page } from '../app/pages.js';
import { pathOf } from '../app/view-files.js';
import { OPEN, type Value, type Values } from '../code/values.js';
import { type Place, type Problem, Report } from '../report.js';
import type { Setting } from './scope.js';
import { Targets } from './targets.js';
import { Translations } from './translations.js';
import { Verdicts } from './verdicts.js';

interface ParseFailure extends Error {
  lineNumber?: number;
  column?: number;
}

const parsed = memoized(({ text }: ViewFile) => Handlebars.parseWithoutProcessing(text));

/** What one run of the check knows and has found. */
export class Session {
  readonly report: Report;
  readonly values: Values;
  readonly pages: readonly Page[];
  readonly extensions: Extensions;
  readonly verdicts: Verdicts;
  readonly translations: Translations;
  readonly targets: Targets;
  /** The templates that have been reached. Null for one that cannot be checked. */
  readonly programs = new Map<ViewFile, hbs.AST.Program | null>();

  constructor(readonly app: App) {
    this.values = app.reader.values;
    this.pages = findPages(app);
    this.report = new Report(app.reader.report);
    this.extensions = new Extensions(app.reader, app.files);
    this.verdicts = new Verdicts(this.report);
    this.translations = new Translations(app, (file, error) => this.broken(file, error));
    this.targets = new Targets(app);
  }

  programOf(file: ViewFile): hbs.AST.Program | null {
    if (!this.programs.has(file)) this.programs.set(file, this.parse(file));
    return this.programs.get(file)!;
  }

  /** Follows a path from a value, and reports the first step that it lacks. */
  follow(
    start: Value,
    path: readonly string[],
    placeOf: (step: number) => Place,
    scope: Setting,
    isTest = false,
  ): Value | undefined {
    const { values, verdicts } = this;
    let value = start;
    for (const [step, name] of path.entries()) {
      const place = placeOf(step);
      const member = values.member(value, name);
      if (!member) {
        const message = values.isMethod(value, name)
          ? `"${name}" is a method of ${values.labelOf(value)}, which a template cannot call. Make it a getter.`
          : `${values.labelOf(value)} has no field "${name}".`;
        const owner = value;
        const known = { [Symbol.iterator]: () => values.namesOf(owner).values() };
        verdicts.fail(place, scope, { kind: 'field', message, name, known }, isTest);
        return undefined;
      }
      if (!value.fields?.has(name)) this.noteIfUntyped(place, value);
      // What follows from a name that is missing says nothing for this one.
      if (!member.isMissing) verdicts.pass(place, 'field', member);
      value = member;
    }
    return value;
  }

  noteIfUntyped(place: Place, { why }: Value): void {
    if (why) this.report.note(place, `${why}, so its fields are not checked.`);
  }

  /** For a name that is not written out. */
  noteDynamic(place: Place, what: string): Value {
    this.report.note(place, `The name of this ${what} is only known when the page runs.`);
    return OPEN;
  }

  /** If it may be somewhere out of sight, it is a finding only when it looks like a slip. */
  unknown(place: Place, scope: Setting, problem: Problem, elsewhere?: string | false): void {
    const { name = '', known = [], message } = problem;
    if (!elsewhere || didYouMean(name, known)) return this.verdicts.fail(place, scope, problem);
    this.report.note(place, `${message} It passes, as it may come from ${elsewhere}.`);
  }

  /** The plugins that may add names here. The admin's are for the templates that replace its own. */
  pluginsAt({ isStray }: Setting): string | false {
    const names = this.extensions.plugins.filter((name) => isStray || name !== ADMIN_PACKAGE);
    return names.length > 0 && names.join(' or ');
  }

  get unreadSources(): string | false {
    return this.app.views.isPartial && 'a source that is not read';
  }

  /** Reports a file that cannot be read or parsed. */
  broken(file: ViewFile, error: unknown): void {
    const { message, lineNumber, column } = (
      error instanceof TemplateError ? error.cause : error
    ) as ParseFailure;
    const known = error instanceof TemplateError ? error.place.line : lineNumber;
    const line = known ?? Number(/on line (\d+)/.exec(message)?.[1] ?? 1);
    // Handlebars puts an excerpt and a pointer between the problem and its cause.
    const lines = message.split('\n');
    const cause = /^-*\^$/.test(lines.at(-1)!) ? '' : ` ${lines.at(-1)}`;
    const problem = lines.length > 1 ? lines[0] + cause : message.replace(/ - \d+:\d+$/, '');
    const place = { file: pathOf(file), text: '', line, column: (column ?? 0) + 1 };
    this.report.add(place, { kind: 'syntax', message: problem });
  }

  private parse(file: ViewFile): hbs.AST.Program | null {
    if (file.path.startsWith(DEFAULTS)) return null;
    if (!file.path.endsWith('.hbs')) {
      const place = { file: pathOf(file), text: '', line: 1, column: 1 };
      this.report.note(place, 'Only Handlebars templates are checked.');
      return null;
    }
    try {
      return parsed(file);
    } catch (error) {
      this.broken(file, error);
      return null;
    }
  }
}
