import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { walkFolder } from '../../libs/common/index.js';
import { Client } from '../support/client.js';

export interface Instance {
  readonly child: ChildProcess;
  readonly url: string;
  readonly client: Client;
  /** Its exit code and signal. */
  readonly ended: Promise<unknown[]>;
  /** What it has printed. */
  output(): string;
}

const undo: (() => unknown)[] = [];

afterAll(async () => {
  while (undo.length > 0) await undo.pop()!();
});

/** Runs when the test file ends, the last one first. */
export function atEnd(step: () => unknown) {
  undo.push(step);
}

/** Compiles an app of this folder into the package, where its own name leads to its build. */
export function compile(name: string) {
  if (!existsSync('dist/libs/index.js')) throw new Error('Run "npm run build" first.');
  const folder = mkdtempSync(`dist/${name}-`);
  atEnd(() => rmSync(folder, { recursive: true }));
  const compilerOptions = {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  for (const path of walkFolder(`test/resilience/${name}`)) {
    const file = join(folder, path.replace(/\.ts$/, '.js'));
    const text = readFileSync(join('test/resilience', name, path), 'utf8');
    const isCode = path.endsWith('.ts');
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, isCode ? ts.transpileModule(text, { compilerOptions }).outputText : text);
  }
  return join(folder, 'main.js');
}

/** Each has a heap of 256 MB. */
export async function start(main: string, variables: object = {}): Promise<Instance> {
  const env = { ...process.env, NODE_ENV: 'production', ...variables };
  const child = fork(main, { env, execArgv: ['--max-old-space-size=256'], silent: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream!.on('data', (text) => (output += text));
  const ended = once(child, 'exit');
  atEnd(() => (child.kill('SIGKILL'), ended));
  const failed = once(child, 'close').then(() => Promise.reject(new Error(output)));
  const [url] = await Promise.race([once(child, 'message'), failed]);
  return { child, url, client: new Client(url), ended, output: () => output };
}
