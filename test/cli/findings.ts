import { inFeatures, showcase } from './showcase.js';
import type { Changes } from './workspace.js';

const DETAILS = 'orders/details/details.hbs';
const PRINT = 'orders/details/print.hbs';
const CREATE = 'orders/create/create.hbs';
const ALL_FIELDS = '{{field "title"}}{{field "rating"}}{{field "address"}}{{field "lines"}}';

const findingsWith = (files: Changes) => showcase().findings(inFeatures(files));
const checkWith = (files: Changes) => showcase().check(inFeatures(files));

/** The findings for a template of one line, as `column kind nearest`. */
async function findingsIn(path: string, text: string) {
  const found = await findingsWith({ [path]: text });
  const own = found.filter((finding) => finding.startsWith(path));
  return own.map((finding) => finding.replace(`${path}:1:`, '')).join(', ');
}

describe('a finding in a view', () => {
  it.each([
    ['{{titel}}', '3 field title'],
    ['{{"titel"}}', '3 field title'],
    ['{{customer.nmae}}', '12 field name'],
    ['{{describe}}', expect.stringMatching(/^3 field/)],
    ['{{#each lines}}{{title}}{{/each}}', '18 field item'],
    ['{{#each lines}}{{else}}{{item}}{{/each}}', expect.stringMatching(/^26 field/)],
    ['{{#each lines as |line|}}{{line.itme}}{{/each}}', '33 field item'],
    ['{{#each lines as |line|}}{{this.line}}{{/each}}', expect.stringMatching(/^28 field/)],
    ['{{#if title}}{{../title}}{{/if}}', '16 field'],
    ['{{#isLarge}}{{title}}{{/isLarge}}{{^lines}}{{title}}{{/lines}}', ''],
    ['{{#if id}}a{{else if titel}}b{{/if}}', '22 field title'],
    ['{{@index}}', expect.stringMatching(/^3 field/)],
    ['{{@usr.name}}', '3 field @user'],
    ['{{{title}}}', '4 unescaped'],
    ['{{&customer.name}}', '4 unescaped'],
    ['{{{shout title}}}', '4 unescaped'],
    ['{{{@path}}}', '4 unescaped'],
    ['{{{lookup customer "name"}}}', '4 unescaped'],
    ['{{{id}}} {{{payment.kind}}} {{{display "title"}}}', ''],
    ['{{shuot title}}', '3 helper shout'],
    ['{{#eahc lines}}{{item}}{{/eahc}}', '4 helper each'],
    ['{{> buton}}', '5 partial button'],
    ['{{> ./lin}}', '5 partial ./line'],
    ['{{#> crad}}x{{/crad}}', '6 partial card'],
    ['{{#> sidebar}}{{titel}}{{/sidebar}}', '17 field title'],
    ['{{layout "narow"}}', '10 view narrow'],
    ['{{asset "lgo.svg"}}', '9 asset logo.svg'],
    ['{{component "basket" onwer="a"}}', '22 parameter owner'],
    ['{{component "basket"}}', '3 parameter'],
    ['{{component "cart"}}', expect.stringMatching(/^13 component/)],
    ['{{link "a" to="orders/detials" id=id}}', '15 link orders/details'],
    ['{{link "a"}}', '3 link'],
    ['{{link "a" to="orders/details"}}', '3 parameter'],
    ['{{link "a" to="reports/sales"}}', '3 parameter'],
    ['{{link "a" to="orders/details" id=customer}}', '35 parameter'],
    ['{{link "a" to="orders/details" id="x"}}', '35 parameter'],
    ['{{link "a" to="orders/index" serach="x"}}', '30 parameter search'],
    ['{{link "a" to="orders/index" status="payd"}}', '37 parameter paid'],
    ['{{link "a" to="orders/index" id="top" data-x=1 target="_blank"}}', ''],
    ['{{url "orders/index" class="x"}}', expect.stringMatching(/^22 parameter/)],
    ['{{link "a" to="posts/index"}}', expect.stringMatching(/^15 link/)],
    ['{{#form to="orders/index"}}{{/form}}', '12 link'],
    ['{{#form to="orders/cancel" id=id}}{{/form}}', '4 left-out'],
    ['{{#form to="orders/cancel" id=id reason="x"}}{{/form}}', ''],
    ['{{#form}}{{field "title"}}{{/form}}', '18 form-field'],
    ['{{field "title"}}', '3 form-field'],
    ['{{pager this}}', '3 parameter'],
    ['{{t "order.prnt" count=1}}', '5 translation order.print'],
    ['{{t "order.print"}}', '5 translation'],
    ['{{t "Hello {name}" nmae=title}}', '5 translation'],
    ['{{t "Plain English"}} {{t title}}', ''],
    ['{{#if title}}', '1 syntax'],
    ['{{#if title}}{{/each}}', '4 syntax'],
  ])('%s', async (text, expected) => {
    expect(await findingsIn(DETAILS, text)).toEqual(expected);
  });

  it.each([
    [`${ALL_FIELDS}{{field "coupon"}}`, []],
    [`${ALL_FIELDS}<input name=coupon>`, []],
    [`${ALL_FIELDS}<input name="{{title}}">`, []],
    [`${ALL_FIELDS}{{label "coupon"}}`, ['leaves out "coupon" of CreateOrder']],
    [`${ALL_FIELDS}{{field "cuopon"}}`, ['no form field "cuopon". Did you mean "coupon"?']],
    [`${ALL_FIELDS}{{field "coupon"}}{{field "userId"}}`, ['It is marked @NotBound().']],
    [`${ALL_FIELDS}{{field "coupon" as="strs"}}`, ['Did you mean "editors/stars"?']],
    [
      '{{field "title"}}{{field "rating"}}{{field "coupon"}}{{field "address.city"}}{{field "lines[0].item"}}',
      ['leaves out "address.street"', 'leaves out "lines.count"'],
    ],
    [
      '{{field "title"}}{{field "rating"}}{{field "coupon"}}{{field "address"}}{{#field "lines"}}{{/field}}',
      ['leaves out "lines"'],
    ],
  ])('a form of %s', async (text, messages) => {
    const { findings } = await checkWith({ [CREATE]: `{{#form}}${text}{{/form}}` });
    const own = findings.filter(({ file }) => file.endsWith(CREATE));
    const expected = messages.map((message) => expect.stringContaining(message));
    expect(own.map(({ message }) => message)).toEqual(expected);
  });

  it('has the same place however the file was saved', async () => {
    const text = '{{!-- One\ntwo --}}\n\\{{escaped}} é {{copeis}}\n';
    const crlf = text.replaceAll('\n', '\r\n');
    for (const content of [crlf, `\uFEFF${text}`, Buffer.from(`\uFEFF${crlf}`, 'utf16le')]) {
      expect(await findingsWith({ [PRINT]: content })).toEqual([`${PRINT}:3:18 field copies`]);
    }
    expect((await checkWith({ [PRINT]: Buffer.from('é', 'latin1') })).findings).toMatchObject([
      { kind: 'syntax', message: 'The file is not UTF-8 text. Save it as UTF-8.' },
    ]);
  });

  it('is silenced for one line', async () => {
    const lines = [
      '{{a}} {{! check-ignore }}',
      '{{b}}',
      '  {{!-- check-ignore: why --}}',
      '{{c}}',
      '{{d}}',
    ];
    const { findings } = await checkWith({ [PRINT]: lines.join('\n') });
    expect(findings.map(({ line }) => line)).toEqual([2, 5]);
  });
});

describe('a template with several models', () => {
  it('must find a name that it writes in each, unless it tests for it', async () => {
    const { findings } = await checkWith({ 'shared/heading.hbs': '{{customer.name}}' });
    expect(findings).toMatchObject([{ message: expect.stringContaining('Row has no field') }]);
  });

  it('is checked through a literal argument, where that is written', async () => {
    const files = {
      [CREATE]: `{{#form}}{{> order-fields isNew=true}}\n{{> one of="cuopon"}}{{/form}}`,
      'shared/one.hbs': '{{field of}}',
    };
    expect(await findingsWith(files)).toEqual([`${CREATE}:2:12 form-field coupon`]);
  });

  it("needs a usual file for a partial that a usual view names, and takes a dotted name as a partial's own", async () => {
    const files = {
      'orders/index/index.hbs': '{{> swipe}}',
      [PRINT]: '{{> line.short order.customer}}{{> line order.lines.[0]}}',
      'orders/details/line.short.hbs': '{{city}}',
    };
    expect(await findingsWith(files)).toEqual(['orders/index/index.hbs:1:5 partial']);
  });

  it('has no layout data in a mail', async () => {
    const found = await findingsWith({ 'shared/mail-layout.hbs': '{{@user.name}}' });
    expect(found).toEqual([expect.stringContaining('shared/mail-layout.hbs:1:3 field')]);
  });
});

describe('translations', () => {
  it('need each key once the app has a second language, though it may be empty', async () => {
    const files = {
      [PRINT]: '{{t "Save"}}\n{{t "Later"}}\n{{t "Safe"}}\n{{t "Next"}}',
      'shared/locales/de.json': '{ "Save": "Speichern", "Later": "" }',
    };
    expect(await findingsWith(files)).toEqual([`${PRINT}:3:5 translation Save`]);
  });

  it('are reported if they cannot be read', async () => {
    const path = 'orders/details/locales/en.json';
    expect(await findingsWith({ [path]: '{\n"a": "b",\n}' })).toEqual([`${path}:3:1 syntax`]);
  });
});

describe('code', () => {
  it('is held to its views, its syntax, and the public faces of other slices', async () => {
    const files = {
      'reports/sales/summary.hbs': null,
      'reports/sales/summery.hbs': '',
      'reports/sales/broken.ts': 'const = 1;',
      'reports/sales/uses.ts': `
import { ListOrdersHandler, PAGE_SIZE as SIZE, ListOrdersController } from '../../orders/index/index.js';
import * as details from '../../orders/details/details.js';
import { Notices } from '../../orders/cancel/notices.js'; // check-ignore
import { EditOrderQuery } from '../../orders/edit/edit.js';
export type Used = [details.Line, details.OrderDetailsHandler];`,
      'reports/sales/uses.spec.ts': "import { PAGE_SIZE } from '../../orders/index/index.js';",
    };
    expect(await findingsWith(files)).toEqual([
      'reports/sales/broken.ts:1:7 syntax',
      expect.stringMatching(/^reports.sales.sales.ts:7:2 view summery$/),
      'reports/sales/uses.ts:2:10 import ListOrdersController',
      expect.stringMatching(/^reports.sales.uses.ts:2:42 import/),
      expect.stringMatching(/^reports.sales.uses.ts:6:43 import/),
    ]);
  });

  it('has no finding in the less usual ways to write a slice', async () => {
    const files = {
      'odd/a/a.ts': `
import { PartialType } from '@nestjs/swagger';
import * as ff from 'nestjs-feature-folders';
class Base { @IsInt() id: number; @IsString() name: string; }
export class Patch extends PartialType(Base) {}
export class Load { @IsInt() id: number = 1; }
export class View { rows: { name: string }[]; items: { size: number }[]; 'with-dash': string; late = () => ({ at: 1 }); }
class Generic<T> { action(query: Load): Promise<T>; action(command: Patch): Promise<void>; async action(_: object): Promise<unknown> { return 1; } }
@ff.Feature({ query: Load, command: Patch })
class Controller2 extends Generic<View> {}
export default Controller2;`,
      'odd/a/a.hbs': `{{displayLabel "size"}} {{[with-dash]}} {{late.at}} {{> (lookup this "with-dash")}}
{{#> frame}}{{#*inline "slot"}}{{#each rows}}{{name}} {{@../path}}{{/each}}{{/inline}}{{/frame}}
{{#form}}{{> by-hand}}{{/form}} {{#form action="/elsewhere"}}{{/form}} {{#form to="odd/a" id=1}}{{/form}}
{{{{boxed}}}}{{raw}}{{{{/boxed}}}}`,
      'odd/a/frame.hbs': '{{> slot}} {{#> optional}}{{/optional}}',
      'odd/a/by-hand.hbs': "<input name='name' value='{{name}}'>",
    };
    expect(await findingsWith(files)).toEqual([]);
    const broken = { ...files, 'odd/a/frame.hbs': '{{> slot}} {{rose}}' };
    expect(await findingsWith(broken)).toEqual(['odd/a/frame.hbs:1:14 field rows']);
  });

  it('passes, with a note, where it cannot be typed', async () => {
    const { findings, notes } = await checkWith({
      'loose/one/one.ts': `
export class One extends Query<{ extra: any; part: string }> {}
export class Two {}
@Feature({ query: One })
export class OneController extends MediatedController {}
@Feature({ query: Two, path: 'two', view: 'two' })
export class TwoController extends MediatedController {}`,
      'loose/one/one.hbs':
        '{{extra.a.b}} {{#each extra}}{{c}}{{/each}}\n{{> (shout part)}}\n{{url part}}',
      'loose/one/two.hbs': '{{anything}}\n{{{anything}}}',
      'loose/one/stray.hbs': '{{anything}} {{field "any"}} {{> order-fields}}\n{{url "nowhere"}}',
    });
    expect(findings).toMatchObject([{ file: 'src/features/loose/one/stray.hbs', kind: 'link' }]);
    const own = notes.filter(({ file }) => file.includes('loose'));
    expect(own.map(({ file, line, message }) => `${file.slice(23)}:${line} ${message}`)).toEqual([
      'one.hbs:1 "extra" is of type any, so its fields are not checked.',
      'one.hbs:2 The name of this partial is only known when the page runs.',
      'one.hbs:3 The name of this slice is only known when the page runs.',
      'stray.hbs:1 No page is known to use this template, so its fields are not checked.',
      'two.hbs:1 Two names no result type, so its fields are not checked.',
      'two.hbs:2 Two names no result type, so it may be text that is not escaped.',
    ]);
  });
});
