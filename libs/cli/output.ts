import { relative, sep } from 'node:path';
import type { RouteRow } from './app/routes.js';
import type { CheckResult } from './check/check.js';
import type { Note } from './report.js';

/** Paths are from the folder that the command runs in, with forward slashes. */
function pathFrom(cwd: string, file: string): string {
  return relative(cwd, file).replaceAll(sep, '/');
}

function located<T extends Note>(cwd: string, all: readonly T[]): T[] {
  return all.map((each) => ({ ...each, file: pathFrom(cwd, each.file) }));
}

function lineOf({ file, line, column, message }: Note, kind: string): string {
  return `${file}:${line}:${column}: ${kind}: ${message}`;
}

function counted(count: number, noun: string): string {
  return `${count || 'no'} ${noun}${count === 1 ? '' : 's'}`;
}

export function notesText(notes: readonly Note[], cwd: string): string[] {
  return located(cwd, notes).map((note) => lineOf(note, 'note'));
}

/** JSON takes one line, so that a reader of `--watch` can tell the runs apart. */
export function checkText(result: CheckResult, cwd: string, asJson: boolean): string {
  const { slices, templates, notes } = result;
  const findings = located(cwd, result.findings);
  if (asJson) return JSON.stringify({ slices, templates, findings, notes: located(cwd, notes) });
  const totals = [
    counted(findings.length, 'finding'),
    ...(notes.length ? [counted(notes.length, 'note')] : []),
  ];
  return [
    ...notesText(notes, cwd),
    ...findings.map((finding) => lineOf(finding, `error (${finding.kind})`)),
    `Checked ${counted(slices, 'slice')} and ${counted(templates, 'template')}: ${totals.join(', ')}.`,
  ].join('\n');
}

export function routesText(given: readonly RouteRow[], cwd: string, asJson: boolean): string {
  const routes = given.map((route) => ({
    ...route,
    view: route.view && pathFrom(cwd, route.view),
  }));
  if (asJson) return JSON.stringify(routes, null, 2);
  const rows = [
    ['Verb', 'URL', 'Message', 'Handler', 'View', 'Folder'],
    ...routes.map(({ verb, url, message, handler, view, folder }) =>
      [verb, url, message, handler, view?.split('/').at(-1), folder].map((cell) => cell || '-'),
    ),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
