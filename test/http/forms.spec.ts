import { Command, Query } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import { Choices, Display, IsDateOnly, IsFile, IsMoney, IsTimeOnly } from 'nestjs-feature-folders';
import { type AppOptions, type Files, handler, slice, startApp } from '../support/app.js';
import type { Answer } from '../support/client.js';

enum Stage {
  InReview = 'in-review',
  DONE = 'done',
}

class People extends Query<object[]> {}

class Line {
  @v.IsOptional() @v.IsInt() id?: number;
  @v.Length(1, 5) text: string;
  @v.IsInt() quantity = 1;
}

class Save extends Command<void> {
  @v.IsInt() id = 1;
  @v.IsInt() version = 4;
  @v.Length(2, 50) @v.Matches(/^\w+$/) firstName = 'Ada';
  @v.IsBoolean() active = true;
  @IsDateOnly() hiredOn = '2024-03-01';
  @IsTimeOnly() opens = '09:30';
  @v.IsDate() seenAt = new Date('2024-07-01T08:00:00Z');
  @v.IsInt() @v.Min(1) @v.Max(9) seats = 2;
  @IsMoney({ currency: 'EUR' }) price = 1234.5;
  @v.IsEmail() contact = 'ada@example.com';
  @v.IsOptional() @v.IsString() password = 'secret';
  @v.IsOptional() @v.IsString() phone?: string;
  @v.IsUrl() site = 'https://example.com';
  @v.IsHexColor() tint = '#ff0000';
  @Display({ label: 'Remarks', hint: 'Keep it <short>.' }) @v.IsString() notes = 'a\n<b>';
  @v.IsOptional() @IsFile({ types: ['image/*'] }) photo?: File;
  @v.IsEnum(Stage) stage = Stage.DONE;
  @Choices(() => People) @v.IsOptional() @v.IsInt() managerId = 2;
  @Choices(() => People) @v.IsInt({ each: true }) approverIds = [1, 99];
  @Type(() => Line) lines: Line[] = [
    Object.assign(new Line(), { id: 7, text: 'one' }),
    Object.assign(new Line(), { text: 'two' }),
  ];
}

const ALL = Object.keys(new Save())
  .slice(2)
  .map((name) => `{{field "${name}"}}`)
  .join('');
let choiceLoads = 0;

async function serveForm(source: string, files: Files = {}, options?: AppOptions) {
  const saved: Save[] = [];
  const { client } = await startApp(
    {
      'a/save/a.ts': slice({ command: Save }, undefined, (command) => void saved.push(command)),
      'a/save/save.hbs': source,
      'a/people.ts': [
        handler(
          People,
          () => (
            choiceLoads++,
            [
              { value: 1, label: '<Ann>' },
              { value: 2, label: 'Bo' },
            ]
          ),
        ),
      ],
      ...files,
    },
    options,
  );
  return { client, saved, page: await client.get('/a/save/1') };
}

describe('conventions', () => {
  let page: Answer;
  beforeAll(async () => {
    choiceLoads = 0;
    ({ page } = await serveForm(
      `{{#form class="wide"}}${ALL}{{/form}}`,
      {},
      { timeZone: 'Europe/Zurich' },
    ));
  });

  it.each([
    ['id', { type: 'hidden', value: '1' }],
    ['version', { type: 'hidden', value: '4' }],
    [
      'firstName',
      { type: 'text', required: 'required', minlength: '2', maxlength: '50', pattern: '^\\w+$' },
    ],
    ['active', { type: 'checkbox', checked: 'checked' }],
    ['hiredOn', { type: 'date', value: '2024-03-01' }],
    ['opens', { type: 'time', value: '09:30' }],
    ['seenAt', { type: 'datetime-local', value: '2024-07-01T10:00' }],
    ['seats', { type: 'number', step: '1', min: '1', max: '9' }],
    ['price', { type: 'number', step: '0.01', value: '1234.50' }],
    ['contact', { type: 'email' }],
    ['password', { type: 'password', value: undefined, required: undefined }],
    ['phone', { type: 'tel', required: undefined }],
    ['site', { type: 'url' }],
    ['tint', { type: 'color', value: '#ff0000' }],
    ['photo', { type: 'file', accept: 'image/*' }],
    ['lines[0].id', { type: 'hidden', value: '7' }],
  ])('gives %s the attributes %j', (name, expected) => {
    const input = page.$(`[name="${name}"]`);
    expect(input).toHaveLength(1);
    expect(Object.fromEntries(Object.keys(expected).map((key) => [key, input.attr(key)]))).toEqual(
      expected,
    );
  });

  it('labels fields by their names or by @Display', () => {
    const labels = ['firstName', 'notes', 'managerId', 'approverIds'].map((id) =>
      page.$(`label[for=${id}]`).text(),
    );
    expect(labels).toEqual(['First name', 'Remarks', 'Manager', 'Approvers']);
    expect([page.$('textarea[name=notes]').text(), page.$('#notes-hint').text()]).toEqual([
      'a\n<b>',
      'Keep it <short>.',
    ]);
    expect(page.$('form').attr()).toMatchObject({
      class: 'wide',
      enctype: 'multipart/form-data',
      action: '/a/save/1',
    });
  });

  it('fills selects from enums and from one run of a query, and keeps a value that is not offered', () => {
    const { $ } = page;
    const options = (name: string) =>
      $(`select[name=${name}] option`)
        .toArray()
        .map((o) => $(o).text() + ($(o).is('[selected]') ? '*' : ''));
    expect(options('stage')).toEqual(['In review', 'Done*']);
    expect(options('managerId')).toEqual(['', '<Ann>', 'Bo*']);
    expect(options('approverIds')).toEqual(['<Ann>*', 'Bo', '99*']);
    expect(choiceLoads).toBe(1);
  });

  it('needs no inline script or style', () => {
    expect(page.text).not.toMatch(/<style|style=|\son\w+=|<script(?![^>]*src="\/)/);
  });
});

it('shows text again that its kind of input could not hold', async () => {
  const { client, page } = await serveForm(`{{#form}}${ALL}{{/form}}`);
  const { $ } = await client.submit(page, {
    seats: 'two',
    hiredOn: '2024-02-30',
    active: undefined,
    approverIds: '2',
    'lines[1].text': '',
  });
  expect($('[name=seats]').attr()).toMatchObject({ type: 'text', value: 'two' });
  expect($('[name=hiredOn]').attr()).toMatchObject({ type: 'text', value: '2024-02-30' });
  expect([$('[name=active]').is('[checked]'), $('[name=approverIds] [selected]').text()]).toEqual([
    false,
    'Bo',
  ]);
  expect(
    $('[data-row] [data-error-for$=text]')
      .toArray()
      .slice(0, 2)
      .map((e) => $(e).text()),
  ).toEqual(['', 'Text is required.']);
});

it('adds, moves and removes rows on the server, and sends the command only at the end', async () => {
  const { client, page, saved } = await serveForm(`{{#form}}${ALL}{{/form}}`);
  let next = await client.submit(page, { _rows: 'add:lines', firstName: 'Typed' });
  next = await client.submit(next, { _rows: 'up:lines[2]', 'lines[2].text': 'new' });
  next = await client.submit(next, { _rows: 'down:lines[0]' });
  next = await client.submit(next, { _rows: 'remove:lines[2]' });
  expect([next.status, saved]).toEqual([200, []]);
  await client.submit(next);
  expect(saved[0]).toMatchObject({
    firstName: 'Typed',
    lines: [
      { id: null, text: 'new', quantity: 1 },
      { id: 7, text: 'one' },
    ],
  });
});

it('leaves the browser script out of a form that opts out', async () => {
  expect((await serveForm('{{#form}}{{/form}}')).page.$('head script')).toHaveLength(1);
  const { $ } = (await serveForm('{{#form script=false}}{{/form}}')).page;
  expect([$('script').length, $('[data-form]').length]).toEqual([0, 0]);
});

it("posts to another slice's command", async () => {
  class Cancel extends Command<void> {
    @v.IsInt() id: number;
    @v.IsString() reason: string;
  }
  const reasons: string[] = [];
  const files = {
    'a/cancel/a.ts': slice(
      { command: Cancel },
      undefined,
      ({ id, reason }) => void reasons.push(`${id} ${reason}`),
    ),
  };
  const { client, page } = await serveForm(
    '{{#form to="a/cancel" id=version}}{{field "reason"}}{{/form}}',
    files,
  );
  await client.submit(page, { reason: 'late' });
  expect(reasons).toEqual(['4 late']);
});

it("uses the app's templates by name, decorator, class and kind, the nearest first", async () => {
  const source =
    '{{#form}}{{input "seats"}} {{input "contact"}} {{input "hiredOn"}} {{input "stage" as="radios"}} {{input "lines[0]"}} {{field "opens"}} {{display "price"}}{{/form}}';
  const { page } = await serveForm(source, {
    'shared/editors/seats.hbs': 'by name {{value}}',
    'shared/editors/isEmail.hbs': '<i{{attributes}}>by decorator</i>',
    'shared/editors/date.hbs': 'far',
    'a/shared/editors/date.hbs': 'near',
    'b/shared/editors/time.hbs': 'elsewhere',
    'shared/editors/radios.hbs': '{{#each options}}({{#if selected}}x{{/if}}){{label}}{{/each}}',
    'shared/editors/Line.hbs': 'by class {{name}}',
    'shared/labels/default.hbs': '{{label}}{{#if required}}*{{/if}}',
    'shared/fields/time.hbs': '[{{parts.label}}{{parts.input}}]',
    'shared/displays/money.hbs': 'only {{text}}',
  });
  expect(page.$('form').text()).toBe(
    'by name 2 by decorator near ()In review(x)Done by class lines[0] [Opens*] only €1,234.50',
  );
  expect([page.$('i').attr('name'), page.$('[name=opens]').attr('type')]).toEqual([
    'contact',
    'time',
  ]);
});

it('writes the classes of Bootstrap 5', async () => {
  const { client, page } = await serveForm(
    `{{#form}}${ALL}{{/form}}`,
    {},
    { forms: { style: 'bootstrap5' } },
  );
  const { $ } = await client.submit(page, { firstName: '' });
  expect($('.mb-3 > .form-label + .form-control.is-invalid + .invalid-feedback').text()).toBe(
    'First name is required.',
  );
  expect($('.form-check > .form-check-input + .form-check-label').text()).toBe('Active');
  expect($('select:not(.form-select)')).toHaveLength(0);
});

it.each([
  ['en-US', 'Yes|Mar 1, 2024|Jul 1, 2024, 8:00 AM|€1,234.50|Done|••••••••||a<b>|Remarks'],
  ['de', '|01.03.2024|01.07.2024, 08:00|1.234,50 €|'],
])('displays values by type in %s', async (locale, expected) => {
  const names = ['active', 'hiredOn', 'seenAt', 'price', 'stage', 'password', 'phone', 'notes'];
  const source = `${names.map((name) => `{{display "${name}"}}`).join('|')}|{{displayLabel "notes"}}`;
  const { $ } = (await serveForm(source, {}, { locale })).page;
  expect($('main').text().replace(/\s/g, ' ')).toContain(expected);
  expect($('br')).toHaveLength(1);
});

it('walks a list once, however many of its items a template names', async () => {
  let walks = 0;
  class Counted extends Array<Line> {
    override [Symbol.iterator]() {
      walks++;
      return super[Symbol.iterator]();
    }
  }
  class Order extends Command<void> {
    @Type(() => Line) lines: Line[] = Counted.from({ length: 20 }, (_, index) =>
      Object.assign(new Line(), { text: `n${index}` }),
    );
  }
  const show = async (count: number) => {
    const inputs = Array.from({ length: count }, (_, index) => `{{input "lines[${index}].text"}}`);
    const { client } = await startApp({
      'a/order/a.ts': slice({ command: Order }, undefined, () => {}),
      'a/order/order.hbs': `{{#form}}${inputs.join('')}{{/form}}`,
    });
    walks = 0;
    const { $ } = await client.get('/a/order');
    return { walks, last: $('input[type=text]').last().val() };
  };
  const one = await show(1);
  expect(one.walks).toBeGreaterThan(0);
  expect(await show(20)).toEqual({ walks: one.walks, last: 'n19' });
});
