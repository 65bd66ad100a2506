import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { whenDone } from './app.js';

const executablePath =
  process.env.CHROMIUM ??
  process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);

let browser: Browser | undefined;

/** A page in a new profile. Its `problems` are script errors and breaches of a strict CSP. */
export async function openPage(baseURL: string, options: BrowserContextOptions = {}) {
  if (!browser) {
    const launched = (browser = await chromium.launch({ executablePath }));
    whenDone(() => launched.close());
  }
  const page = await (await browser.newContext({ baseURL, ...options })).newPage();
  const problems: string[] = [];
  page.setDefaultTimeout(30_000);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (line) => line.text().includes('Content Security Policy') && problems.push(line.text()),
  );
  return { page, problems };
}

export function strictPolicy(_request: unknown, response: any, next: () => void) {
  response.setHeader('Content-Security-Policy', "default-src 'self'; img-src 'self' data:");
  next();
}

export async function violations(page: Page) {
  await page.evaluate(
    readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'),
  );
  const found = await page.evaluate(async () => (await (globalThis as any).axe.run()).violations);
  return found.map(
    ({ id, nodes }: any) => `${id}: ${nodes.map(({ html }: any) => html).join(' ')}`,
  );
}

/** Presses a button or a link, and waits for the page that it leads to. */
export async function follow(page: Page, name: string, role: 'button' | 'link' = 'button') {
  await Promise.all([
    page.waitForEvent('load'),
    page.getByRole(role, { name, exact: true }).first().click(),
  ]);
}
