import { SetupError } from '../common/index.js';
import { type App, readApp } from './app/app.js';
import { routesOf } from './app/routes.js';
import { HELP, type Request, requestOf } from './arguments.js';
import { check } from './check/check.js';
import { Compiler } from './code/compiler.js';
import { findProject, projectFolderOf } from './code/project.js';
import { checkText, notesText, routesText } from './output.js';
import { UsageError } from './usage-error.js';
import { watch, type Watched } from './watch.js';

export interface Terminal {
  readonly cwd: string;
  out(text: string): void;
  error(text: string): void;
  /** Ends `--watch`. */
  readonly signal?: AbortSignal;
}

/** Runs a command line, and returns its exit code. */
export function run(
  args: string[],
  terminal: Terminal,
  compiler = new Compiler(),
): Promise<number> {
  return refusing(terminal, async () => {
    const request = requestOf(args, terminal.cwd);
    if (!request) {
      terminal.out(HELP);
      return 0;
    }
    if (request.watch) return keepChecking(request, terminal, compiler);
    const project = findProject(terminal.cwd, request.project);
    return answer(request, await readApp(project, compiler, request.overrides), terminal);
  });
}

function answer({ command, json, overrides }: Request, app: App, terminal: Terminal): number {
  const { cwd } = terminal;
  if (command === 'check') {
    const result = check(app);
    terminal.out(checkText(result, cwd, json));
    return result.findings.length > 0 ? 1 : 0;
  }
  terminal.out(routesText(routesOf(app, overrides.prefix), cwd, json));
  for (const note of notesText(app.reader.report.notes, cwd)) terminal.error(note);
  return 0;
}

/** A broken tsconfig does not end it, as the next change may mend that. */
async function keepChecking(
  request: Request,
  terminal: Terminal,
  compiler: Compiler,
): Promise<number> {
  const folder = projectFolderOf(terminal.cwd, request.project);
  let watched: Watched = { folders: [folder] };
  let code = 0;
  await watch(async (follow) => {
    follow(watched);
    code = await refusing(terminal, async () => {
      const project = findProject(terminal.cwd, request.project);
      const app = await readApp(project, compiler, request.overrides);
      const { wildcardDirectories = {}, options } = project.config;
      const folders = [folder, ...Object.keys(wildcardDirectories), ...app.views.folders];
      const next = { folders, ignored: options.outDir };
      if (JSON.stringify(next) !== JSON.stringify(watched)) follow((watched = next));
      return answer(request, app, terminal);
    });
    if (!request.json) terminal.out('Watching for changes.\n');
  }, terminal.signal);
  return code;
}

async function refusing(terminal: Terminal, work: () => Promise<number>): Promise<number> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof SetupError || isFileError(error)))
      throw error;
    terminal.error(`feature-folders: ${error.message}`);
    return 2;
  }
}

function isFileError(error: unknown): error is Error {
  return typeof (error as NodeJS.ErrnoException | undefined)?.syscall === 'string';
}
