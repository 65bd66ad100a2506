import { existsSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import type { Node, Program, Signature, Type } from 'typescript';
import { isWithin } from '../../common/index.js';
import { Code, placeOf } from '../code/code.js';
import { Constants, DYNAMIC, type Given } from '../code/constants.js';
import { Messages } from '../code/messages.js';
import type { Project } from '../code/project.js';
import { Values } from '../code/values.js';
import { Report } from '../report.js';

/** The tools that read one version of an app's code. */
export class Reader {
  readonly report = new Report();
  readonly code: Code;
  readonly constants: Constants;
  readonly values: Values;
  readonly messages: Messages;
  /** Some slices are out of sight, such as a plugin's. */
  hasUnread = false;

  constructor(
    readonly project: Project,
    program: Program,
  ) {
    this.code = new Code(program);
    this.constants = new Constants(this.code, project.folder);
    this.values = new Values(this.code.checker);
    this.messages = new Messages(this.code, this.values);
  }

  /** An option's value. One that cannot be read is noted at `call`, and counts as left out. */
  option<T>(options: Given, name: string, call: Node, path = ''): T | undefined {
    const value = this.constants.value(this.constants.property(options, name));
    if (value !== DYNAMIC) return value as T | undefined;
    const message = `The option ${path}${name} is only known when the app runs, so its default stands in for it.`;
    this.report.note(placeOf(call), message);
    return undefined;
  }

  /** The folder that an option names. For one in the build's output, its source. */
  folderAt(given: Given): string | undefined {
    const text = this.constants.text(given);
    if (text === undefined) return undefined;
    const { folder, sourceRoot, config } = this.project;
    const { outDir, rootDir = sourceRoot } = config.options;
    const path = resolve(folder, text);
    const source = outDir && isWithin(path, outDir) && join(rootDir, relative(outDir, path));
    return source && existsSync(source) ? source : path;
  }

  isInPackage(file: string): boolean {
    return relative(this.project.folder, file).split(sep).includes('node_modules');
  }

  methodOf(type: Type, name: string): Signature | undefined {
    const method = type.getProperty(name);
    return method && this.code.checker.getTypeOfSymbol(method).getCallSignatures()[0];
  }

  /** What a type settles to, as Nest waits for promises and observables. */
  settled(type: Type): Type[] {
    const awaited = this.code.checker.getAwaitedType(type) ?? type;
    return (awaited.isUnion() ? awaited.types : [awaited]).flatMap((part) =>
      part.symbol?.name === 'Observable' ? this.code.checker.getTypeArguments(part as never) : part,
    );
  }
}
