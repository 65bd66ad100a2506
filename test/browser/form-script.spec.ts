import { StreamableFile } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { IsString } from 'class-validator';
import fc from 'fast-check';
import { Feature, IsFile, view } from 'nestjs-feature-folders';
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { controller, handler, slice, startApp } from '../support/app.js';
import { follow, openPage } from '../support/browser.js';
import { eventually } from '../support/eventually.js';
import { EVERY_FIELD, Everything, validEverything } from '../support/everything.js';

class Slow extends Command<void> {}
class Load extends Query<Everything> {}
class Upload extends Command<void> {
  @IsFile() sheet: File;
}
class Export extends Command<void> {
  @IsString() action: string;
}

@Feature({ command: Export })
class ExportController {
  action({ action }: Export) {
    if (action === 'fail') throw new Error('internal');
    if (action === 'view') return view('thanks');
    return new StreamableFile(Buffer.from('a,b'), {
      disposition: 'attachment; filename="rows.csv"',
    });
  }
}

let page: Page;
let stored: Everything;
let finish: () => void;
let received: unknown[];

beforeAll(async () => {
  const button = '<button>Save</button>{{/form}}';
  const { url } = await startApp(
    {
      'home/index/a.ts': [controller()],
      'home/index/index.hbs': 'home',
      'a/slow/a.ts': slice(
        { command: Slow },
        undefined,
        (command) => new Promise<void>((resolve) => (received.push(command), (finish = resolve))),
      ),
      'a/slow/slow.hbs': `{{#form}}${button}`,
      'a/upload/a.ts': slice(
        { command: Upload },
        undefined,
        async ({ sheet }) => void received.push(await sheet.text()),
      ),
      'a/upload/upload.hbs': `{{#form}}{{field "sheet"}}${button}`,
      'a/export/a.ts': [ExportController, handler(Export, () => undefined)],
      'a/export/export.hbs': `{{#form}}{{field "action"}}${button}`,
      'a/export/thanks.hbs': '<h1>Thanks</h1>',
      'a/edit/a.ts': slice(
        { query: Load, command: Everything },
        () => stored,
        (command) => void received.push(command),
      ),
      'a/edit/edit.hbs': EVERY_FIELD,
    },
    { timeZone: 'America/New_York' },
  );
  ({ page } = await openPage(url));
});
beforeEach(() => (received = []));

const save = () => page.getByRole('button', { name: 'Save' }).click();

it('blocks a double submit', async () => {
  await page.goto('/a/slow');
  await page.getByRole('button').click({ clickCount: 3 });
  await eventually(async () => expect(received).not.toEqual([]));
  finish();
  await page.waitForURL('/');
  expect(received).toHaveLength(1);
});

it('posts a file', async () => {
  await page.goto('/a/upload');
  await page
    .getByLabel('Sheet')
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from('1,2') });
  await follow(page, 'Save');
  expect(received).toEqual(['1,2']);
});

it('shows a failure, saves a file, and shows a view', async () => {
  await page.goto('/a/export');
  await page.getByLabel('Action').fill('fail');
  await save();
  await page.getByRole('alert').getByText('Something went wrong').waitFor();

  await page.getByLabel('Action').fill('file');
  const [download] = await Promise.all([page.waitForEvent('download'), save()]);
  expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
    'rows.csv',
    'a,b',
  ]);

  await page.getByLabel('Action').fill('view');
  await save();
  expect(await page.getByRole('heading').textContent()).toBe('Thanks');
});

it('keeps what was typed when the server is out of reach', async () => {
  await page.goto('/a/export');
  await page.getByLabel('Action').fill('typed');
  await page.context().setOffline(true);
  await save();
  await page.getByRole('alert').getByText('could not be reached').waitFor();
  await page.context().setOffline(false);
  expect(await page.getByLabel('Action').inputValue()).toBe('typed');
});

it('renumbers rows inside rows', async () => {
  [stored] = fc.sample(validEverything, { seed: 1, numRuns: 1 });
  stored.rows = [];
  await page.goto('/a/edit');
  const press = (value: string) => page.locator(`button[value="${value}"]`).click();
  for (const value of [
    'add:rows',
    'add:rows',
    'add:rows[1].parts',
    'up:rows[1]',
    'add:rows[0].parts',
  ])
    await press(value);
  await page.locator('[name="rows[0].parts[1].street"]').fill('Second');
  await follow(page, 'Save');
  expect(received).toMatchObject([
    { rows: [{ parts: [{ street: null }, { street: 'Second' }] }, { parts: [] }] },
  ]);
});

it('keeps any valid message through a real form', async () => {
  const property = fc.asyncProperty(validEverything, async (message) => {
    [stored, received] = [message, []];
    await page.goto('/a/edit');
    const refused = await page
      .locator('input:invalid, select:invalid, textarea:invalid')
      .evaluateAll((all) => all.map((each) => each.outerHTML));
    expect(refused).toEqual([]);
    await follow(page, 'Save');
    expect(received).toEqual([message]);
  });
  await fc.assert(property, { seed: 7, numRuns: 40, endOnFailure: true });
});
