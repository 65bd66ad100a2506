import { readdirSync } from 'node:fs';
import ts from 'typescript';

// Jest itself checks no types. Each file marks what must not compile with @ts-expect-error.
const files = readdirSync('test/types')
  .filter((name) => name.endsWith('.check.ts'))
  .map((name) => `test/types/${name}`);

let program: ts.Program;

beforeAll(() => {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, process.cwd());
  program = ts.createProgram(files, options);
});

test.each(files)('the compiler takes and refuses what %s says', (file) => {
  const source = program.getSourceFile(file)!;
  const errors = program.getSemanticDiagnostics(source).map(({ start = 0, messageText }) => {
    const { line } = source.getLineAndCharacterOfPosition(start);
    return `${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
  expect(errors).toEqual([]);
});
