import { Command } from '@nestjs/cqrs';
import { IsIn } from 'class-validator';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { controller, slice, startApp } from '../support/app.js';
import { openPage } from '../support/browser.js';

describe.each(['htmx2', 'htmx.org'])('with the package %s', (name) => {
  it.each(['hx-post=@path', 'hx-post=@path hx-target="#result"', 'hx-boost="true"'])(
    'a form with %s shows its errors, then redirects',
    async (attributes) => {
      class Save extends Command<void> {
        @IsIn(['ok']) word: string;
      }
      const saved: Save[] = [];
      const { url } = await startApp({
        'shared/layout.hbs':
          '<!doctype html><head><script src="{{asset "htmx.client.js"}}"></script></head><body><header>site</header>{{{@body}}}',
        'shared/htmx.client.js': readFileSync(
          createRequire(import.meta.url).resolve(`${name}/dist/htmx.min.js`),
        ),
        'a/index/a.ts': [controller()],
        'a/index/index.hbs': '<h1>List</h1>',
        'a/save/a.ts': slice({ command: Save }, undefined, (command) => void saved.push(command)),
        'a/save/save.hbs': `<h1>Form</h1>{{#form ${attributes}}}{{field "word" as="text"}}<button>Save</button>{{/form}}<div id="result"></div>`,
      });
      const { page, problems } = await openPage(url);
      const counts = () =>
        Promise.all(['header', 'h1', 'form'].map((tag) => page.locator(tag).count()));
      await page.goto('/a/save');
      await page.getByLabel('Word').fill('no');
      const [request] = await Promise.all([
        page.waitForRequest('**/a/save'),
        page.getByRole('button').click(),
      ]);
      expect(request.headers()['hx-request']).toBe('true');
      await page.getByRole('alert').getByText('Word must be one of: ok.').waitFor();
      expect([await page.getByLabel('Word').inputValue(), await counts()]).toEqual([
        'no',
        [1, 1, 1],
      ]);

      await page.getByLabel('Word').fill('ok');
      await page.getByRole('button').click();
      await page.getByRole('heading', { name: 'List' }).waitFor();
      expect([new URL(page.url()).pathname, await counts(), saved.length, problems]).toEqual([
        '/a',
        [1, 1, 0],
        1,
        [],
      ]);
    },
  );
});
