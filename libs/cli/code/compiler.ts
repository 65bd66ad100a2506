import type { ParsedCommandLine, Program, SourceFile } from 'typescript';
import { ts } from './typescript.js';

/** Makes programs, and keeps the files that did not change from one to the next. */
export class Compiler {
  private readonly files = new Map<string, SourceFile>();
  private readonly programs = new Map<unknown, Program>();

  programOf({ fileNames: rootNames, options, projectReferences }: ParsedCommandLine): Program {
    const host = ts.createCompilerHost(options);
    // Comments are much of a declaration file. TypeScript before 5.3 always parses them.
    host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;
    host.getSourceFile = (path, target) => {
      const text = host.readFile(path);
      if (text === undefined) return undefined;
      const key = `${path} ${JSON.stringify(target)}`;
      let file = this.files.get(key);
      if (file?.text !== text)
        this.files.set(key, (file = ts.createSourceFile(path, text, target)));
      return file;
    };
    const oldProgram = this.programs.get(options.configFilePath);
    const program = ts.createProgram({ rootNames, options, projectReferences, host, oldProgram });
    this.programs.set(options.configFilePath, program);
    return program;
  }
}
