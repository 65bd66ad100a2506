import { BadRequestException } from '@nestjs/common';
import { splitPath } from '../../fields/index.js';
import { type FormTree, isTree } from '../../forms/index.js';
import type { Limits } from '../options.js';

export type Pair = readonly [name: string, value: string | File];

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

export function tooManyFields({ fields }: Limits): BadRequestException {
  return new BadRequestException(`The request has more than ${fields} fields.`);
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
  for (const [name, value] of pairs) {
    const segments = splitPath(name);
    if (segments.length > limits.depth) {
      throw new BadRequestException(`A field is nested more than ${limits.depth} levels deep.`);
    }
    if (segments.length === 0 || segments.includes('__proto__')) continue;
    const last = segments.pop()!;
    addValue(segments.reduce(branchOf, root), last, value);
  }
  return root;
}

function newTree(): FormTree {
  return Object.create(null) as FormTree;
}

/** A name may have both values and members. Its values then go under the key ''. */
function branchOf(tree: FormTree, key: string): FormTree {
  const existing = tree[key];
  if (isTree(existing)) return existing;
  const branch = (tree[key] = newTree());
  if (existing !== undefined) branch[''] = existing;
  return branch;
}

function addValue(tree: FormTree, key: string, value: string | File): void {
  const existing = tree[key];
  if (existing === undefined) tree[key] = value;
  else if (Array.isArray(existing)) existing.push(value);
  else if (isTree(existing)) addValue(existing, '', value);
  else tree[key] = [existing, value];
}
