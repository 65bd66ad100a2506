import { Command } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import { Length, MinLength } from 'class-validator';
import helmet from 'helmet';
import { ValidationException } from 'nestjs-feature-folders';
import { controller, slice, startApp } from '../support/app.js';
import { follow, openPage } from '../support/browser.js';

class Row {
  @Length(1, 9) name: string;
}

class Save extends Command<void> {
  @MinLength(1) title: string;
  @Type(() => Row) rows: Row[];
}

const self = ["'self'"];
const strict = helmet({
  referrerPolicy: { policy: 'same-origin' },
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'none'"],
      scriptSrc: self,
      styleSrc: self,
      imgSrc: self,
      connectSrc: self,
      formAction: self,
      baseUri: ["'none'"],
      frameAncestors: ["'none'"],
    },
  },
});

let url: string;
const saved: Save[] = [];

beforeAll(async () => {
  const save = (command: Save) => {
    if (command.title === 'taken') throw new ValidationException({ title: ['That is taken.'] });
    saved.push(command);
  };
  const files = {
    'home/index/a.ts': [controller()],
    'home/index/index.hbs': '<h1>Home</h1>',
    'a/save/a.ts': slice({ command: Save }, undefined, save),
    'a/save/save.hbs': '{{#form}}{{field "title"}}{{field "rows"}}<button>Save</button>{{/form}}',
    'a/save/save.css': 'form { margin-top: 7px }',
    'a/save/save.client.js': 'document.body.dataset.ran = "yes";',
    'a/inline/a.ts': [controller()],
    'a/inline/inline.hbs': '<script>document.body.dataset.ran = "yes";</script>',
  };
  ({ url } = await startApp(files, { setUp: (app) => app.use(strict) }));
});

test("the form script, a slice's assets and the error page work under helmet", async () => {
  const { page, problems } = await openPage(url);
  await page.goto('/a/save');
  let loads = 0;
  page.on('load', () => loads++);
  expect(await page.locator('body').getAttribute('data-ran')).toBe('yes');
  expect(await page.evaluate('getComputedStyle(document.forms[0]).marginTop')).toBe('7px');

  for (let row = 0; row < 2; row++) await page.getByRole('button', { name: 'Add' }).click();
  await page.fill('[name="rows[0].name"]', 'a');
  await page.fill('[name="rows[1].name"]', 'b');
  await page.fill('[name=title]', 'taken');
  await page.getByRole('button', { name: 'Save' }).click();
  await page.getByText('That is taken.').first().waitFor();
  expect(loads).toBe(0);

  await page.fill('[name=title]', 'free');
  await follow(page, 'Save');
  expect(await page.textContent('h1')).toBe('Home');
  expect(saved).toEqual([{ title: 'free', rows: [{ name: 'a' }, { name: 'b' }] }]);
  await page.goto('/nowhere');
  expect(await page.textContent('h1')).toBe('404 Not Found');
  expect(problems).toEqual([]);
});

test('the policy is in force', async () => {
  const { page, problems } = await openPage(url);
  await page.goto('/a/inline');
  expect(await page.locator('body').getAttribute('data-ran')).toBeNull();
  expect(problems).toHaveLength(1);
});
