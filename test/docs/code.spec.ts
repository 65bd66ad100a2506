import Handlebars from 'handlebars';
import { join } from 'node:path';
import openapiTS, { astToString } from 'openapi-typescript';
import { createApiDocument } from '../../src/api-docs.js';
import { startSample } from '../support/sample.js';
import { compile, folderOf } from './compiler.js';
import { parsePage, readManual } from './markdown.js';

const OTHER_LANGUAGES = ['sh', 'console', 'diff', 'text', 'nginx', 'dockerfile', 'http', 'csv'];

/** Each compiles, and fails once its first name is replaced by its second. */
const PROBES = [
  ['an export', "import { Mediator } from 'nestjs-feature-folders';", 'Mediator', 'Participants'],
  ['a name', 'redirect(ListUsersQuery);', 'redirect', 'location'],
  ['a method', 'db.from(User).exists();', 'exists', 'any'],
  ['a method behind this', 'await this.db.flush();', 'flush', 'save'],
  ['an option', 'views: { reload: true }', 'reload', 'watch'],
  ["an option's name", "timeZone: 'UTC'", 'timeZone', 'zone'],
  ["an option's type", "timeZone: 'UTC'", "'UTC'", '0'],
  ['an option of a list item', 'EventsModule.forRoot({ worker: true }),', 'worker', 'workers'],
  ["a lone decorator's option", '@Feature({ page: false })', 'page', 'pages'],
  ["a field's option", "@Display({ label: 'A' }) name: string;", 'label', 'title'],
  ['a class member', 'async run() {\n  await this.db.flush();\n}', 'flush', 'save'],
  ['syntax', 'db.from(User);', ')', ''],
];

const blocks = readManual().flatMap((page) => page.blocks);
const inLanguage = (name: string) => blocks.filter(({ language }) => language === name);
const probe = (page: string, code: string) => parsePage(page, `~~~ts\n${code}\n~~~`).blocks;

let errors: ReturnType<typeof compile>;

beforeAll(async () => {
  const document: any = createApiDocument((await startSample()).app);
  const client = astToString(await openapiTS(document, { defaultNonNullable: false }));
  const probes = PROBES.flatMap(([, code, right, wrong], index) => [
    ...probe(`right-${index}`, code),
    ...probe(`wrong-${index}`, code.replace(right, wrong)),
  ]);
  errors = compile([...inLanguage('ts'), ...probes], {
    [join(folderOf('openapi.md'), 'api.d.ts')]: client,
  });
});

it('compiles each ts block', () => {
  const own = errors.filter(({ page }) => !page.startsWith('wrong-'));
  expect(own.map(({ page, line, message }) => `${page}:${line}: ${message}`)).toEqual([]);
});

it.each(PROBES.map(([kind], index) => [kind, index]))('would find a mistake in %s', (_, index) => {
  expect(errors.filter(({ page }) => page === `wrong-${index}`)).not.toEqual([]);
});

it('has no block that escapes the checks', () => {
  const known = ['ts', 'hbs', 'json', ...OTHER_LANGUAGES];
  const escaped = blocks.filter(
    ({ language, code }) => !known.includes(language) || /@ts-(ignore|nocheck)/.test(code),
  );
  expect(escaped.map(({ page, line, language }) => `${page}:${line}: "${language}"`)).toEqual([]);
});

it.each([
  ['hbs', (code: string) => Handlebars.parse(code)],
  ['json', (code: string) => JSON.parse(code)],
])('parses each %s block', (language, parse) => {
  const failures = inLanguage(language).flatMap(({ page, line, code }) => {
    try {
      return (parse(code), []);
    } catch (error) {
      return `${page}:${line}: ${error}`;
    }
  });
  expect(failures).toEqual([]);
});
