import Handlebars from 'handlebars';
import { join } from 'node:path';
import { readApp } from '../../libs/cli/app/app.js';
import { check } from '../../libs/cli/check/check.js';
import type { Compiler } from '../../libs/cli/code/compiler.js';
import { findProject } from '../../libs/cli/code/project.js';
import { walkFolder } from '../../libs/common/index.js';
import type { Workspace } from './workspace.js';

/** A name in a template, and where it starts. */
interface Site {
  what: string;
  name: string;
  line: number;
  column: number;
}

/** The helpers whose first argument is a name. */
const NAMED: Record<string, string> = {
  ...{ field: 'form field', input: 'form field', label: 'form field', errors: 'form field' },
  ...{ display: 'field', displayLabel: 'field', url: 'link', sortLink: 'sort key' },
  ...{ component: 'component', layout: 'layout', asset: 'asset', t: 'translation' },
};

/** Lists a template's names from its syntax alone, with no help from the checker. */
function sitesIn(text: string) {
  const sites: Site[] = [];
  const add = (what: string, name: string, { loc }: any, offset = 0) =>
    sites.push({ what, name, line: loc.start.line, column: loc.start.column + offset });
  const addText = (what: string, node: any) =>
    node?.type === 'StringLiteral' && add(what, node.value, node, 1);
  const visit = (node: any) => {
    if (node?.type === 'PathExpression') {
      // An index is no name, and the app's expanders decide what `@variant` has.
      const parts = node.original.startsWith('@variant') ? ['variant'] : node.parts;
      if (node.original.includes('[') || parts.some((part: string) => /^\d/.test(part))) return;
      let offset = 0;
      for (const part of parts) {
        offset = node.original.indexOf(part, offset);
        add('field', part, node, offset);
        offset += part.length;
      }
    }
    if (!node || node.type === 'PathExpression') return;
    const pairs = node.hash?.pairs ?? [];
    const helper = (node.params?.length || pairs.length) && node.path?.original;
    const isBlock = node.type.includes('Block');
    if (node.type === 'PartialStatement' && node.name.type === 'PathExpression') {
      if (!node.name.data) add('partial', node.name.original, node.name);
    } else if (helper && !isBlock) add('helper', helper, node.path);
    // A block's name is written twice, so it cannot change in one place.
    else if (!isBlock) visit(node.path);
    const by = pairs.find(({ key }: any) => key === 'by');
    if (helper in NAMED) addText(NAMED[helper], by?.value ?? node.params[0]);
    for (const pair of ['link', 'url', 'form'].includes(helper) ? pairs : []) {
      if (pair.key === 'to') addText('link', pair.value);
      else if (/^\w+$/.test(pair.key)) add('parameter', pair.key, pair);
    }
    const inner = [node.params, pairs.map(({ value }: any) => value), node.body];
    [...inner.flat(), node.program, node.inverse].forEach(visit);
  };
  visit(Handlebars.parseWithoutProcessing(text));
  return sites;
}

/** Helpers and translations are many and alike, so the first of each in a file stands for them. */
function isWanted({ what }: Site, index: number, all: Site[]) {
  return !/helper|translation/.test(what) || all.findIndex((site) => site.what === what) === index;
}

/** Misspells each name in each template in turn, and lists those that `check` did not point at. */
export async function mutate(workspace: Workspace, isLeftAlone = (_path: string) => false) {
  const project = findProject(workspace.folder);
  const templates = walkFolder(join(workspace.folder, 'src'))
    .filter((path) => path.endsWith('.hbs') && !isLeftAlone(path))
    .map((path) => `src/${path}`);
  const counts: Record<string, number> = {};
  const missed: string[] = [];
  const app = await readApp(project, workspace as unknown as Compiler);
  for (const path of templates) {
    const text = workspace.read(path);
    for (const { what, name, line, column } of sitesIn(text).filter(isWanted)) {
      const lines = text.split('\n');
      const end = column + name.replace(/\.svg$/, '').length;
      lines[line - 1] = `${lines[line - 1].slice(0, end)}q${lines[line - 1].slice(end)}`;
      const { findings } = await workspace.with({ [path]: lines.join('\n') }, async () => {
        await app.views.read(app.files);
        return check(app);
      });
      // It may point at the quote or the `../` in front of the name.
      const isFound = findings.some(
        (found) =>
          found.file === join(workspace.folder, path) &&
          found.line === line &&
          /^(["'@]|\.\.\/|this\.)*$/.test(lines[line - 1].slice(found.column - 1, column)) &&
          found.column - 1 <= column &&
          found.nearest !== undefined,
      );
      counts[what] = (counts[what] ?? 0) + 1;
      if (!isFound) missed.push(`${path}:${line}:${column + 1} ${what} ${name}`);
    }
  }
  return { counts, missed };
}
