import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT } from '../packaging/workshop.js';

export interface Block {
  page: string;
  /** Of its first line of code, from 1. */
  line: number;
  /** The heading above it. */
  section: string;
  language: string;
  code: string;
  /** The file that its first line names. */
  path?: string;
}

export interface Page {
  path: string;
  blocks: Block[];
  headings: string[];
  /** The page with its blocks blanked. */
  prose: string;
}

const FILE_NAME = /^ ?(?:\/\/|\{\{!) ([\w./-]+\.\w+)(?: \}\})?\n/;

export function parsePage(path: string, text: string): Page {
  const page: Page = { path, blocks: [], headings: [], prose: '' };
  let open: { block: Block; indent: string; fence: string } | undefined;
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    const [, indent, fence, language] = /^([\s>]*)(`{3,}|~{3,})\s*([^\s`]*)[^`]*$/.exec(line) ?? [];
    if (open && fence?.startsWith(open.fence)) {
      page.blocks.push({ ...open.block, path: FILE_NAME.exec(open.block.code)?.[1] });
      open = undefined;
    } else if (open) {
      open.block.code += `${line.slice(open.indent.length)}\n`;
    } else if (fence) {
      const section = page.headings.at(-1) ?? '';
      open = { block: { page: path, line: index + 2, section, language, code: '' }, indent, fence };
    } else {
      if (/^#+ /.test(line)) page.headings.push(line.replace(/^#+ /, ''));
      page.prose += line;
    }
    page.prose += '\n';
  }
  if (open) throw new Error(`${path}:${open.block.line}: This block is never closed.`);
  return page;
}

export function readPage(path: string) {
  return parsePage(path, readFileSync(join(CHECKOUT, path), 'utf8'));
}

export function readManual() {
  const names = readdirSync(join(CHECKOUT, 'docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...names.map((name) => `docs/${name}`)].map(readPage);
}
