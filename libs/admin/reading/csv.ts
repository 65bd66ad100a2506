import { Logger, StreamableFile } from '@nestjs/common';
import { Readable } from 'node:stream';
import type { Narrow, Rows } from '../access/rows.js';
import type { Values } from '../messages.js';

// A spreadsheet runs a cell that starts with one of these, also after spaces and in wide forms.
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
const NUMBER = /^-?\d+(\.\d+)?$/;
// Without it, Excel reads the file in the system's own code page.
const BOM = '\uFEFF';

/** Reads a batch at a time, as the client takes them. */
export async function csvOf(rows: Rows, narrow: Narrow): Promise<StreamableFile> {
  const { values, listing } = rows.resource;
  const lineOf = (row: Values): string =>
    `${values.map(({ name, type }) => cellOf(row[name], type.kind === 'digits')).join(',')}\r\n`;
  const batches = rows.batches(narrow);
  // Read now, so that a bad search is still a 400.
  const { value: first = [] } = await batches.next();
  async function* chunks(): AsyncGenerator<string> {
    yield `${BOM}${values.map(({ name }) => cellOf(name)).join(',')}\r\n${first.map(lineOf).join('')}`;
    for await (const batch of batches) yield batch.map(lineOf).join('');
  }
  const file = new StreamableFile(Readable.from(chunks(), { objectMode: false }), {
    type: 'text/csv; charset=utf-8',
    disposition: `attachment; filename="${listing.path}.csv"`,
  });
  // Ending the answer would make half a file look whole.
  return file.setErrorHandler((error, response) => {
    new Logger('Admin').error(error);
    (response as { destroy?(): void }).destroy?.();
  });
}

function cellOf(value: unknown, isNumber = false): string {
  if (value == null) return '';
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== 'string' && typeof value !== 'object') return String(value);
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  if (isNumber && NUMBER.test(text)) return text;
  // Always quoted, as a spreadsheet may also split at a semicolon or a tab.
  return `"${FORMULA.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}
