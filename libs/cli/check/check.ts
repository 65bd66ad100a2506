import type { App } from '../app/app.js';
import { placeIn } from '../code/code.js';
import { ts } from '../code/typescript.js';
import type { Finding, Note, Report } from '../report.js';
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
  checkSyntax(app, session.report);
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

/** Types are the compiler's business, but a file that does not parse would be misread here. */
function checkSyntax({ reader: { code } }: App, report: Report): void {
  for (const file of code.sources) {
    const [first] = code.program.getSyntacticDiagnostics(file);
    if (!first) continue;
    const message = ts.flattenDiagnosticMessageText(first.messageText, ' ');
    report.add(placeIn(file, first.start), { kind: 'syntax', message });
  }
}
