import { LessThanOrEqual, MoreThanOrEqual } from 'typeorm';
import { memoized } from '../../common/index.js';
import type { Field } from '../../fields/index.js';
import { optional } from './fields.js';
import { among } from './criteria.js';
import { Input } from './inputs.js';
import type { Resource } from './resource.js';

/** A parameter of a list, and the criteria that its value stands for. */
interface Filter {
  readonly field: Field;
  /** The column's or the relation's label, and the end of its range that this is. */
  readonly label: string;
  readonly end?: 'From' | 'To';
  readonly choices?: Resource;
  /** The list's page offers it. */
  readonly isOnPage: boolean;
  criteria(value: unknown): object;
}

const TAKEN = ['id', 'page', 'pageSize', 'search', 'sort', 'cursor', 'lang', 'theme', 'version'];
const ORDERED = ['number', 'digits', 'bigint', 'day', 'time', 'instant'];
const RANGES = [
  ['From', MoreThanOrEqual],
  ['To', LessThanOrEqual],
] as const;

export const filtersOf = memoized(findFilters);

function findFilters({ table, values, references, version }: Resource): Filter[] {
  const taken = new Set(TAKEN);
  const free = (wanted: string): string => {
    let name = wanted;
    while (taken.has(name)) name += 'Is';
    taken.add(name);
    return name;
  };
  const selects = references
    .map((reference) => new Input(reference.values, reference))
    .filter(({ choices }) => choices)
    .map((input): Filter => {
      const { label, type, choices } = input;
      const columns = input.values.map(({ column }) => column);
      const more = { label, choices: { query: () => choices!.classes.choices } };
      return {
        field: optional(free(input.name), type, more),
        label,
        choices,
        isOnPage: true,
        criteria(value) {
          const key = input.split(value);
          return among(table, columns, key ? [key] : []);
        },
      };
    });
  const plain = values
    .filter((value) => value.isComparable && value !== version)
    .filter(({ name }) => !selects.some(({ field }) => field.name === name))
    .flatMap(({ name, label, type, path, column: { metadata } }): Filter[] => {
      const isOrdered = ORDERED.includes(type.kind);
      const isKey = metadata.isPrimary || metadata.referencedColumn !== undefined;
      const equal: Filter = {
        field: optional(free(name), type, { label }),
        label,
        isOnPage: type.kind === 'boolean' || type.kind === 'enum',
        criteria: (value) => ({ [path]: value }),
      };
      const ends = (isOrdered ? RANGES : []).map(([end, operator]): Filter => ({
        field: optional(free(name + end), type, { label }),
        label,
        end,
        isOnPage: !isKey,
        criteria: (value) => ({ [path]: operator(value) }),
      }));
      return [equal, ...ends];
    });
  return [...selects, ...plain];
}
