import Database from 'better-sqlite3';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { refusalOf, useApp } from './app.js';
import { entities, newUser, User } from './entities.js';

const folder = mkdtempSync(join(tmpdir(), 'busy-'));
const database = join(folder, 'test.sqlite');
const app = useApp({ entities, dataSource: { type: 'better-sqlite3', database, timeout: 20 } });

afterAll(() => rmSync(folder, { recursive: true }));

test('an SQLite file that another connection holds is a 409, and the next command runs', async () => {
  const other = new Database(database).exec('BEGIN IMMEDIATE');
  const save = () => app.dataSource.transaction((manager) => manager.save(newUser()));
  expect((await refusalOf(app.command(save))).status).toBe(409);
  expect((await refusalOf(app.save(newUser()))).status).toBe(409);
  other.close();
  await app.command(save);
  expect(await app.db.from(User).count()).toBe(1);
});
