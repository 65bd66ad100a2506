import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { CHECKOUT } from '../packaging/workshop.js';
import { type Page, parsePage, readManual, readPage } from './markdown.js';

/** As GitHub makes them. */
function anchorsOf({ headings }: Page) {
  const slugs = headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/\]\([^)]*\)|[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

function linksOf({ prose }: Page) {
  const found = prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: (\S+)/gm);
  return [...found].map((match) => match[1] ?? match[2]).filter((link) => !/^\w+:/.test(link));
}

function brokenLinksOf(page: Page) {
  return linksOf(page).filter((link) => {
    const [file, anchor] = link.split('#');
    const path = posix.join(posix.dirname(page.path), file);
    if (file && !existsSync(join(CHECKOUT, path))) return true;
    return anchor !== undefined && !anchorsOf(file ? readPage(path) : page).includes(anchor);
  });
}

const manual = readManual();

it('has no link that leads nowhere', () => {
  const broken = manual.flatMap((page) => brokenLinksOf(page).map((to) => `${page.path}: ${to}`));
  expect(broken).toEqual([]);
});

it('would find a wrong file or anchor', () => {
  const text = '# The `id`\n[a](#the-id) [b](#id) [c](data.md#reading) [d](data.md#x) ![e](x.png)';
  expect(brokenLinksOf(parsePage('docs/new.md', text))).toEqual(['#id', 'data.md#x', 'x.png']);
});

it("lists each page in the README's table", () => {
  const [readme, ...pages] = manual;
  const listed = linksOf({ ...readme, prose: readme.prose.split('## Manual')[1] });
  expect(listed.sort()).toEqual(pages.map(({ path }) => path).sort());
});
