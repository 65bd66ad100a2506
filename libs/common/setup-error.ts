import type { AbstractClass } from './class.js';
import { shortPath } from './paths.js';

const sourceFiles = new WeakMap<object, string>();

/** A developer's mistake. Its message names the place and the fix. */
export class SetupError extends Error {
  override readonly name: string = 'SetupError';

  /** Reports all problems at once, so that fixing them takes one restart. */
  static throwIfAny(problems: readonly string[]): void {
    if (problems.length === 0) return;
    if (problems.length === 1) throw new SetupError(problems[0]);
    const list = problems.map((problem, index) => `${index + 1}. ${problem}`).join('\n');
    throw new SetupError(`${problems.length} problems stop the app from starting:\n${list}`);
  }
}

export function recordSourceFile(type: AbstractClass, file: string): void {
  if (!sourceFiles.has(type)) sourceFiles.set(type, file);
}

/** The class's name, with its file if discovery has seen it. */
export function describeClass(type: AbstractClass): string {
  const file = sourceFiles.get(type);
  return file ? `${type.name} (${shortPath(file)})` : type.name;
}
