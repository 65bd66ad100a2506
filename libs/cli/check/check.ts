import type { App } from '../app/app.js';
import type { Finding, Note } from '../report.js';
import { checkImports } from './imports.js';
import { Session } from './session.js';
import { checkTemplates } from './templates.js';

export interface CheckResult {
  readonly findings: readonly Finding[];
  /** What could not be checked, and so passes. */
  readonly notes: readonly Note[];
  readonly slices: number;
  readonly templates: number;
}

export function check(app: App): CheckResult {
  const session = new Session(app);
  // Types are the compiler's business, but a file that does not parse would be misread here.
  for (const { place, message } of app.reader.code.syntaxErrors()) {
    session.report.add(place, { kind: 'syntax', message });
  }
  checkImports(app, session.report);
  checkTemplates(session);
  // Nobody can mend a package's templates here.
  const isOwn = ({ file }: Note): boolean => !app.reader.isInPackage(file);
  return {
    findings: session.report.findings.filter(isOwn),
    notes: session.report.notes.filter(isOwn),
    slices: app.slices.length,
    templates: [...session.programs.values()].filter(Boolean).length,
  };
}
