import type { Link } from '../../typeorm/index.js';
import type { Values } from '../messages.js';
import type { Reference } from '../model/relations.js';
import type { Resource } from '../model/resource.js';
import type { Value } from '../model/values.js';
import { referred } from '../reading/related.js';
import type { Call } from '../slices/slice-spec.js';
import type { Anchor } from './page.js';

const USUAL_COLUMNS = 7;

/** A value, or a reference in place of its columns. */
interface Heading {
  readonly name: string;
  readonly label: string;
  /** The key that sorts by it. */
  readonly sort?: string;
  readonly isNumber: boolean;
  readonly reference?: Reference;
}

/** What a template gets is free of cycles, as an app's interceptor may serialize it. */
type ShownHeading = Omit<Heading, 'reference'>;

interface Cell extends ShownHeading {
  readonly row: Values;
  /** The row that it refers to, if that may be read. */
  readonly anchor?: Anchor;
}

export function headingsOf({ references }: Resource, values: readonly Value[]): Heading[] {
  const headings = new Map<unknown, Heading>();
  for (const value of values) {
    const { name, label, type, column, isComparable } = value;
    const own = references.filter((one) => one.target && one.values.includes(value));
    for (const reference of own) {
      const last = reference.values.at(-1)!;
      headings.set(reference, {
        name: last.name,
        label: reference.label,
        sort: reference.name,
        isNumber: false,
        reference,
      });
    }
    const isNumber = /^(number|digits|bigint)$/.test(type.kind) && !column.metadata.isPrimary;
    if (own.length === 0)
      headings.set(value, { name, label, sort: isComparable ? name : undefined, isNumber });
  }
  return [...headings.values()];
}

/** The columns of a list. Among one parent's children, `by` is the link to it, which all share. */
function columnsOf(resource: Resource, by?: Link): Heading[] {
  const { values, keys, title, version, listing } = resource;
  const isShort = ({ type, column }: Value): boolean =>
    !['json', 'list'].includes(type.kind) && !/text$|clob/.test(String(column.metadata.type));
  const others = values.filter((one) => one !== version && isShort(one));
  const referring = resource.references.flatMap((reference) => reference.values);
  const filled = others.filter(({ column }) => !column.metadata.isNullable);
  const usual = new Set([...keys, ...title, ...referring, ...filled, ...others]);
  const chosen = listing.options.columns ? resource.named('columns') : [...usual];
  const headings = headingsOf(resource, chosen).filter(
    ({ reference }) => !by || reference?.link !== by,
  );
  return listing.options.columns ? headings : headings.slice(0, USUAL_COLUMNS);
}

/** Each row's cells, with one statement for each reference. */
export async function cellsOf(
  { errand, urls }: Call,
  resource: Resource,
  headings: readonly Heading[],
  given: readonly Values[],
): Promise<Cell[][]> {
  // An app's own handler may answer plain objects, whose types `display` would not know.
  const nulls = Object.fromEntries(resource.values.map(({ name }) => [name, null]));
  const rows = given.map((row) => Object.assign(new resource.classes.row(), nulls, row) as Values);
  const cells = rows.map((): Cell[] => []);
  for (const { reference, ...heading } of headings) {
    const find = reference && (await referred(errand.access, reference, rows));
    rows.forEach((row, index) => {
      const [other, target] = [find?.(row), reference?.target];
      const anchor = other && {
        text: target!.titleOf(other),
        href: urls.row(target!, 'details', other),
      };
      cells[index].push({ ...heading, row, anchor });
    });
  }
  return cells;
}

/** What the partial `table` shows. */
export async function tableOf(
  call: Call,
  resource: Resource,
  rows: readonly Values[],
  by?: Link,
): Promise<{ headings: ShownHeading[]; rows: object[] }> {
  const { errand, urls } = call;
  const headings = columnsOf(resource, by);
  const cells = await cellsOf(call, resource, headings, rows);
  const mayEdit = await errand.access.may('update', resource);
  const named = headings.findIndex(
    ({ name, reference }) => !reference && resource.title[0]?.name === name,
  );
  const linked = named >= 0 ? named : headings.findIndex(({ reference }) => !reference);
  return {
    headings: headings.map(({ reference: _reference, ...heading }) => heading),
    rows: rows.map((row, index) => {
      const href = urls.row(resource, 'details', row);
      const id = String(resource.idOf(resource.keyIn(row)));
      return {
        id,
        title: resource.titleOf(row),
        cells: cells[index].map((cell, at) =>
          at === linked && (row[cell.name] ?? '') !== '' ? { ...cell, href } : cell,
        ),
        href,
        edit: mayEdit && urls.row(resource, 'edit', row),
        // A row's button posts the list's form, and stands in for its selection.
        only: urls.page(resource, 'selection', { only: id }),
      };
    }),
  };
}
