import { isRecord } from '../../common/index.js';

/**
 * A form or a query string as a tree. A repeated name is an array; an index is a key like any
 * other, so that no row changes its place.
 */
export type FormInput = string | File | (string | File)[] | FormTree;

export interface FormTree {
  [key: string]: FormInput | undefined;
}

/** Hidden fields that forms add to an object's own. */
export const MARKS = {
  /** The object was on the form, even if nothing else of it is posted. */
  present: '_present',
  /** By field, as JSON: values that the form cannot hold exactly. */
  was: '_was',
  /** A row that a button added just now. */
  fresh: '_fresh',
  /** The button that was pressed to add, remove or move a row. */
  pressed: '_rows',
  /** Of a command that has such a field: the paths of the form's inputs, with no indexes. */
  shown: '_shown',
  /** Of a command that has such a field: which children the form was opened with. */
  children: '_children',
} as const;

export function isTree(input: unknown): input is FormTree {
  return isRecord(input) && !(input instanceof File);
}

/** A member that the input itself has, never an inherited one. */
export function memberOf(input: unknown, key: string): unknown {
  return isTree(input) && Object.hasOwn(input, key) ? input[key] : undefined;
}

/** The posted index, if there was one, and the input of each item, in order. */
export function itemsOf(input: unknown): [index: number | undefined, input: unknown][] {
  if (input === undefined) return [];
  if (!isTree(input)) return [input].flat().map((item) => [undefined, item]);
  const indexes = Object.keys(input).filter(isIndex);
  return [
    ...indexes.map((key): [number, unknown] => [Number(key), input[key]]).sort(([a], [b]) => a - b),
    ...(isTree(input['']) ? [] : itemsOf(input[''])),
  ];
}

export function isIndex(key: string): boolean {
  return /^\d+$/.test(key);
}

/** A bracket would end a dictionary's key in a field name, and a browser changes line breaks. */
export function encodeKey(key: string): string {
  return key.replace(/[%\]"\r\n]/g, encodeURIComponent);
}

export function decodeKey(key: string): string {
  return key.replace(/%(25|5D|22|0D|0A)/g, decodeURIComponent);
}
