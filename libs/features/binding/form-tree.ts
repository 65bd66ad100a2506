import { BadRequestException } from '@nestjs/common';
import { splitPath } from '../../fields/index.js';
import { type FormTree, isTree } from '../../forms/index.js';
import type { Limits } from '../options.js';
import { tooDeep, tooManyFields } from './allowance.js';
import { setMember } from './members.js';

export type Pair = readonly [name: string, value: string | File];

const MAX_NAME_LENGTH = 2000;

/** Splits a query string or a form. Bytes that are not text are refused, not replaced. */
export function parsePairs(text: string, limits: Limits, isLatin1 = false): [string, string][] {
  const pairs: [string, string][] = [];
  for (const part of text.split('&')) {
    if (part === '') continue;
    if (pairs.length === limits.fields) throw tooManyFields(limits);
    const end = part.includes('=') ? part.indexOf('=') : part.length;
    const name = decode(part.slice(0, end), 'A field name', isLatin1);
    pairs.push([
      name,
      decode(part.slice(end + 1), `The value of "${name.slice(0, 100)}"`, isLatin1),
    ]);
  }
  return pairs;
}

function decode(text: string, what: string, isLatin1: boolean): string {
  if (!/[%+]/.test(text)) return text;
  try {
    // A % that starts no escape is just a percent sign.
    return text
      .replaceAll('+', ' ')
      .replace(/(%[\da-f]{2})+/gi, (run) =>
        isLatin1
          ? Buffer.from(run.replaceAll('%', ''), 'hex').toString('latin1')
          : decodeURIComponent(run),
      );
  } catch {
    throw new BadRequestException(`${what} is not encoded as UTF-8.`);
  }
}

/** Nests the pairs by their names, whatever the app's own parsers would make of them. */
export function toTree(pairs: readonly Pair[], limits: Limits): FormTree {
  const root = newTree();
  // A group costs more than a value, and one name can open many.
  let groupsLeft = 2 * limits.fields;
  const enter = (tree: FormTree, key: string): FormTree => {
    if (!isTree(tree[key]) && --groupsLeft < 0) throw tooManyFields(limits);
    return branchOf(tree, key);
  };
  for (const [name, value] of pairs) {
    const segments = segmentsOf(name, limits);
    if (segments.length === 0 || segments.includes('__proto__')) continue;
    const last = segments.pop()!;
    addValue(segments.reduce(enter, root), last, value);
  }
  return root;
}

/** The steps of a field's name, within the limits. */
export function segmentsOf(name: string, limits: Limits): string[] {
  if (name.length > MAX_NAME_LENGTH) {
    throw new BadRequestException(`A field's name has more than ${MAX_NAME_LENGTH} characters.`);
  }
  // A bracket that nothing closes only separates. Seeking the end of each would take square time.
  const open = name.indexOf('[', name.lastIndexOf(']'));
  const segments = splitPath(
    open < 0 ? name : name.slice(0, open) + name.slice(open).replaceAll('[', '.'),
  );
  if (segments.length > limits.depth) throw tooDeep(limits);
  return segments;
}

function newTree(): FormTree {
  return Object.create(null) as FormTree;
}

/** A name may have both values and members. Its values then go under the key ''. */
function branchOf(tree: FormTree, key: string): FormTree {
  const existing = tree[key];
  if (isTree(existing)) return existing;
  const branch = newTree();
  setMember(tree, key, branch);
  if (existing !== undefined) branch[''] = existing;
  return branch;
}

function addValue(tree: FormTree, key: string, value: string | File): void {
  const existing = tree[key];
  if (existing === undefined) setMember(tree, key, value);
  else if (Array.isArray(existing)) existing.push(value);
  else if (isTree(existing)) addValue(existing, '', value);
  else tree[key] = [existing, value];
}
