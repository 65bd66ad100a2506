import { readFileSync } from 'node:fs';
import type { Client } from '../support/client.js';
import type { Folder } from './workshop.js';

function fixture(name: string) {
  return readFileSync(new URL(`fixtures/${name}.ts.txt`, import.meta.url), 'utf8');
}

/** Declares the entities, and a data source with those options. */
export function connect(app: Folder, options: string, fixtures = ['chinook', 'shop']) {
  const suffix = app.read('src/app.module.ts').includes(".js'") ? '.js' : '';
  for (const name of fixtures) app.write(`src/${name}.ts`, fixture(name));
  app.edit(
    'src/app.module.ts',
    /^/,
    `import { TypeOrmModule } from '@nestjs/typeorm';
${fixtures.map((name) => `import * as ${name} from './${name}${suffix}';`).join('\n')}
const entities = Object.values({ ...${fixtures.join(', ...')} }).filter((type) => typeof type === 'function');
`,
  );
  app.edit(
    'src/app.module.ts',
    'imports: [',
    `imports: [TypeOrmModule.forRoot({ ${options}, entities }),`,
  );
}

export async function generateShop(app: Folder) {
  const folders = ['products', 'admin/categories --type api'];
  await Promise.all(folders.map((folder) => app.nest(`g crud ${folder}`)));
}

/** Edits each kind of column, and is refused a duplicate and a stale form. */
export async function expectWorkingShop(user: Client) {
  const category = await user.json('POST', '/api/admin/categories', { name: 'Tools' });
  const exact = {
    ...{ title: 'Saw', sku: 'S-1', size: 'large', description: 'Sharp\r\nand long' },
    ...{ weight: '1.2500', views: '9007199254740993', releasedOn: '2024-02-29' },
    ...{ opensAt: '09:30:00', categoryId: category.body.id },
  };
  const created = await user.json('POST', '/api/products', { ...exact, price: 19.99 });
  const path = `/api/products/${created.body.id}`;
  const { body } = await user.get(path);
  const defaults = { status: 'draft', priority: 1, active: true, checked: null, remark: '' };
  expect(body).toMatchObject({ ...exact, ...defaults, price: 19.99, categoryName: 'Tools' });

  const form = await user.get(`/products/edit/${body.id}`);
  expect((await user.submit(form)).status).toBe(303);
  expect((await user.get(path)).body).toEqual(body);
  expect((await user.submit(form, { status: 'in-review', active: undefined })).status).toBe(303);
  expect((await user.get(path)).body).toMatchObject({ status: 'in-review', active: false });
  expect((await user.submit(form, { title: 'Late' })).status).toBe(409);

  const twin = await user.submit('/products/create', { ...exact, price: '1' });
  expect([twin.status, twin.$('[aria-invalid]').attr('name')]).toEqual([409, 'sku']);
}
