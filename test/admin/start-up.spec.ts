import { Command } from '@nestjs/cqrs';
import { Inject, Injectable } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { TypeOrmModule } from '@nestjs/typeorm';
import { FeatureFoldersModule } from 'nestjs-feature-folders';
import { adminEntity, AdminModule } from 'nestjs-feature-folders/admin';
import { Db, DbModule } from 'nestjs-feature-folders/typeorm';
import { writeFiles } from '../support/app.js';
import { Child, Item, SHOP, startAdmin, Tag } from './shop.js';

const authorize = () => true;

class Keyless extends Command<void> {}
class Unhandled extends Command<void> {
  id = 0;
}

test.each([
  [{ entities: [Item] }, 'no option authorize'],
  [{ authorize, entities: [] }, 'some entities'],
  [{ authorize, entities: [Item, Item] }, 'lists Item twice'],
  [{ authorize, entities: [undefined] }, 'entities[0] of AdminModule is no class'],
  [{ authorize, entities: [adminEntity(Item, { path: 'api' })] }, 'cannot serve Item at "api"'],
  [{ authorize, entities: [adminEntity(Item, { hiden: [] } as object)] }, 'Did you mean "hidden"?'],
  [{ authorize, entities: [Item], limits: { bulkSize: 0 } }, 'bulkSize of AdminModule must be'],
  [{ authorize, entities: [Item], prefix: '/a b' }, 'The option prefix'],
])('a mistake in the options fails at once: %#', (options, message) => {
  expect(() => AdminModule.forRoot(options as never)).toThrow(message);
});

test.each([
  [
    { hidden: ['cots'] },
    'names "cots", which is no column or relation of it. Did you mean "cost"?',
  ],
  [{ hidden: ['id'] }, 'The key "id" of Item is hidden'],
  [{ columns: ['token'] }, 'names "token", which is hidden'],
  [{ inline: ['tags'] }, 'It takes one-to-many relations'],
  [{ actions: { go: Keyless } }, "has no field for the row's key"],
  [{ actions: { go: Unhandled } }, 'Unhandled has no handler'],
])('%j fails at start-up', async (options, message) => {
  const entities = [adminEntity(Item, options as object), Tag];
  await expect(startAdmin(SHOP, { authorize, entities })).rejects.toThrow(message);
});

test('authorize may be a provider, a hidden relation is gone on both sides, and a lost filter opens nothing', async () => {
  @Injectable()
  class ByTags {
    @Inject(Db) db: Db;

    async authorize() {
      return !(await this.db.from(Tag).exists());
    }
  }
  const entities = [
    Item,
    adminEntity(Child, { hidden: ['item'] }),
    adminEntity(Tag, { rows: () => undefined as never }),
  ];
  const { client, dataSource } = await startAdmin(SHOP, { authorize: ByTags, entities });
  const { id } = (await client.json('POST', '/admin/api/items', { name: 'x', tenant: 'a' })).body;
  expect((await client.get(`/admin/api/items/${id}/children`)).status).toBe(404);
  expect((await client.get('/admin/api/children/options')).text).not.toMatch(/item/i);
  expect((await client.get('/admin/api/tags')).status).toBe(500);
  await dataSource.manager.insert(Tag, { name: 'x', tenant: 'a' });
  expect((await client.get('/admin/api/items')).status).toBe(403);
});

test('a worker starts with two admins and no HTTP server', async () => {
  const imports = [
    TypeOrmModule.forRoot({ type: 'better-sqlite3', database: ':memory:', entities: SHOP }),
    DbModule.forRoot(),
    FeatureFoldersModule.forRoot(writeFiles({})),
    ...['one', 'two'].map((prefix) => AdminModule.forRoot({ prefix, authorize, entities: [Tag] })),
  ];
  const worker = await Test.createTestingModule({ imports }).compile();
  await expect(worker.init()).resolves.toBe(worker);
  await worker.close();
});
