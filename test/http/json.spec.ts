import { Command, Query } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import { IsInt, IsObject, IsOptional, Length } from 'class-validator';
import { UseSchema } from 'nestjs-feature-folders';
import { z } from 'zod';
import { slice, startApp } from '../support/app.js';

describe('a naming policy', () => {
  class Line {
    @IsInt() unitPrice: number;
  }
  class Order extends Command<object> {
    @Length(1, 5) firstName: string;
    @Type(() => Line) orderLines: Line[] = [];
    @IsObject() @Type(() => Number) byCode: Record<string, number> = {};
    @IsOptional() @IsObject() extraData?: object;
  }
  class Other extends Order {}
  class List extends Query<object> {
    pageSize = 3;
  }
  const start = () =>
    startApp(
      {
        'orders/create/a.ts': slice({ command: Order }),
        'orders/other/a.ts': slice({ command: Other, api: { naming: 'PascalCase' } }),
        'orders/index/a.ts': slice({ query: List }),
        'orders/index/index.hbs': '{{layout false}}{{pageSize}}',
      },
      { api: { naming: 'snake_case' } },
    );

  it('renames fields both ways, but not the keys that are data', async () => {
    const { client } = await start();
    const order = {
      first_name: 'Ada',
      order_lines: [{ unit_price: 2 }],
      by_code: { keepMe: 1 },
      extra_data: { asIs: { deepKey: 1 } },
    };
    expect((await client.json('POST', '/api/orders', order)).body).toEqual(order);
    expect((await client.get('/api/orders?page_size=5')).body).toEqual({ page_size: 5 });
    expect((await client.get('/orders?pageSize=5')).text).toBe('5');
  });

  it('names errors as the client named the fields', async () => {
    const { client } = await start();
    const { body } = await client.json('POST', '/api/orders', {
      firstName: 'Ada',
      order_lines: [{}],
      by_code: { keepMe: 'x' },
    });
    expect(Object.keys(body.errors).sort()).toEqual([
      'by_code[keepMe]',
      'first_name',
      'order_lines[0].unit_price',
    ]);
  });

  it('can differ for one slice', async () => {
    const { client } = await start();
    expect((await client.json('POST', '/api/orders/other', { FirstName: 'Ada' })).body).toEqual({
      FirstName: 'Ada',
      OrderLines: [],
      ByCode: {},
    });
  });
});

describe('a Zod schema', () => {
  const schema = z
    .object({
      id: z.number().int(),
      firstName: z.string().trim().min(1).max(5, 'Too long a name.'),
      email: z.email().nullable(),
      site: z.url().optional(),
      role: z.enum(['user', 'admin']).default('user'),
      active: z.boolean(),
      born: z.iso.date().optional(),
      seenAt: z.date().optional(),
      big: z.bigint().optional(),
      lines: z.array(z.object({ quantity: z.number().min(1, 'Order at least one.') })),
    })
    .refine(({ role, email }) => role === 'user' || email, {
      path: ['email'],
      message: 'Admins need one.',
    });
  @UseSchema(schema)
  class Save extends Command<object> {}

  const saved: object[] = [];
  const start = () =>
    startApp({
      'a/save/a.ts': slice(
        { command: Save },
        undefined,
        (command) => (saved.push(command), command),
      ),
      'a/save/save.hbs':
        '{{#form}}{{field "firstName"}}{{field "email"}}{{field "site"}}{{field "role"}}{{field "born"}}{{field "lines"}}{{/form}}',
    });

  it('gives a form its editors, and binds it', async () => {
    const { client } = await start();
    const page = await client.get('/a/save/3');
    expect(page.$('[name=firstName]').attr()).toMatchObject({ required: '', maxlength: '5' });
    expect(['email', 'site', 'born'].map((name) => page.$(`[name=${name}]`).attr('type'))).toEqual([
      'email',
      'url',
      'date',
    ]);
    await client.submit(page, {
      firstName: ' Ada ',
      seenAt: '2024-03-01T10:00',
      big: '9007199254740993',
      'lines[0].quantity': '2',
    });
    expect(saved.at(-1)).toBeInstanceOf(Save);
    expect(saved.at(-1)).toEqual({
      id: 3,
      firstName: 'Ada',
      email: null,
      role: 'user',
      active: false,
      seenAt: new Date('2024-03-01T10:00Z'),
      big: 9007199254740993n,
      lines: [{ quantity: 2 }],
    });
  });

  it('reports its issues by path, beside errors of type', async () => {
    const { client } = await start();
    const post = async (body: object) =>
      (await client.json('POST', '/api/a/3/save', { email: null, active: true, ...body })).body
        .errors;
    expect(
      await post({ firstName: 'Adelaide', active: 'maybe', lines: [{ quantity: 0 }, {}] }),
    ).toEqual({
      firstName: ['Too long a name.'],
      active: ['Active must be true or false.'],
      'lines[0].quantity': ['Order at least one.'],
      'lines[1].quantity': ['Quantity is required.'],
    });
    expect(await post({ firstName: 'Ada', role: 'admin', lines: [] })).toEqual({
      email: ['Admins need one.'],
    });
  });
});
