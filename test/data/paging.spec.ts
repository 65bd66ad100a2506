import fc from 'fast-check';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { CursorPage } from '../../libs/typeorm/index.js';
import { make, profile, refusalOf, useApp } from './app.js';
import { databaseKind } from './database.js';

@Entity()
class Reading {
  @PrimaryGeneratedColumn() id: number;
  @Column('varchar', { nullable: true }) name: string | null;
  @Column('simple-enum', { enum: ['z', 'a'] }) grade: string;
  @Column(databaseKind === 'mysql' ? 'float' : 'real', { nullable: true }) ratio: number | null;
  @Column('decimal', { precision: 8, scale: 2 }) price: number;
  @Column('bigint') serial: string;
  @Column('date', { nullable: true }) day: string | null;
  @Column({ precision: 6 }) takenAt: Date;
  @Column() valid: boolean;
  @Column('simple-json', { nullable: true }) extra: object | null;
}

class Row {
  id: number;
  triple: number;
}

const maps = profile((createMap) =>
  createMap(Reading, Row).forMember('triple', (m) => m.sql('{price} * 3')),
);
const app = useApp({ entities: [Reading], providers: [maps] });
const rows = () => app.db.from(Reading).projectTo(Row);
const idsOf = ({ items }: { items: Row[] }) => items.map(({ id }) => id);

beforeAll(async () => {
  const [first, ...others] = Array.from({ length: 23 }, (_, i) =>
    make(Reading, {
      name: [null, 'ann', 'Ann', 'bö', ''][i % 5],
      grade: 'za'[i % 2],
      ratio: [1.1, null, 0.3][i % 3],
      price: [0.99, 10, 9.1, 0.99][i % 4],
      serial: String(2n ** 60n + BigInt(i % 6)),
      day: [null, '2024-02-29', '2023-12-01'][(i >> 1) % 3],
      takenAt: new Date(Date.UTC(2024, 0, 1, 0, 0, 0, i % 4)),
      valid: i % 7 > 2,
    }),
  );
  await app.save(first, ...others);
});

describe('a page with no total', () => {
  test('is one statement, and knows whether the list goes on', async () => {
    const read = (page: number, pageSize: number) => rows().toUncountedPage({ page, pageSize });
    expect(await app.statementsOf(() => read(1, 5))).toHaveLength(1);
    const { items } = await rows().toPage({ page: 2, pageSize: 11 });
    expect(await read(2, 11)).toEqual({ items, page: 2, pageSize: 11, hasNext: true });
    expect(await read(1, 23)).toMatchObject({ items: { length: 23 }, hasNext: false });
    expect(await read(1e15, 1000)).toMatchObject({ items: [], hasNext: false });
    expect((await refusalOf(read(0, 5))).status).toBe(400);
  });
});

describe('a page by cursor', () => {
  test('walks any order forward and back, and meets each row once', async () => {
    const names = ['id', 'name', 'grade', 'ratio', 'price', 'serial', 'day', 'takenAt', 'valid'];
    const field = fc.constantFrom(...names, ...names.map((name) => `-${name}`));
    const order = fc.tuple(fc.array(field, { maxLength: 3 }), fc.subarray(['-triple']));
    const walks = fc.asyncProperty(order, fc.integer({ min: 2, max: 9 }), async (by, pageSize) => {
      const query = app.db
        .from(Reading)
        .orderBy(...(by[0] as 'id'[]))
        .projectTo(Row)
        .orderBy(...(by[1] as 'id'[]));
      const pages: CursorPage<Row>[] = [await query.toCursorPage({ pageSize })];
      for (let cursor; pages.length < 30 && (cursor = pages.at(-1)!.nextCursor);) {
        pages.push(await query.toCursorPage({ cursor, pageSize }));
      }
      expect(pages.flatMap(({ items }) => items)).toEqual(await query.toList());
      expect(pages[0].previousCursor).toBeNull();
      for (const [i, { previousCursor: cursor }] of pages.slice(1).entries()) {
        expect(await query.toCursorPage({ cursor, pageSize })).toEqual(pages[i]);
      }
    });
    await fc.assert(walks, { seed: 1, numRuns: 60 });
  });

  test('does not shift when earlier rows go, and leads back from past the end', async () => {
    const { nextCursor: cursor } = await rows().toCursorPage({ pageSize: 3 });
    const only = (...ids: number[]) =>
      app.db
        .from(Reading)
        .where(ids.map((id) => ({ id })))
        .projectTo(Row);
    expect(idsOf(await only(4, 5).toCursorPage({ cursor }))).toEqual([4, 5]);
    const empty = await only(1, 3).toCursorPage({ cursor });
    expect(empty).toMatchObject({ items: [], nextCursor: null });
    expect(idsOf(await only(1, 3).toCursorPage({ cursor: empty.previousCursor }))).toEqual([1, 3]);
  });

  test('refuses a cursor that is broken, or is for another order', async () => {
    const { nextCursor } = await rows().orderBy('triple').toCursorPage({ pageSize: 1 });
    for (const cursor of [nextCursor, 'nonsense', 'e30']) {
      expect(await refusalOf(rows().orderBy('-triple').toCursorPage({ cursor }))).toEqual({
        status: 400,
        errors: { cursor: [expect.stringContaining('Cursor')] },
      });
    }
  });

  test('an edited cursor gives a page or a 400', async () => {
    const query = app.db.from(Reading).orderBy('serial', 'takenAt', 'name').projectTo(Row);
    const { nextCursor } = await query.toCursorPage({ pageSize: 1 });
    const parts: unknown[] = JSON.parse(Buffer.from(nextCursor!, 'base64url').toString());
    for (const value of ['x', '\0', 1e30, '9'.repeat(19), 0.5, null, {}]) {
      for (const index of parts.keys()) {
        const cursor = Buffer.from(JSON.stringify(parts.with(index, value))).toString('base64url');
        const status = await query.toCursorPage({ cursor }).then(
          () => 200,
          (error) => error.getStatus?.() ?? error,
        );
        expect([200, 400]).toContain(status);
      }
    }
  });

  test('says so if the order cannot be carried in a cursor', async () => {
    const query = app.db.from(Reading).orderBy('extra' as 'id');
    await expect(query.projectTo(Row).toCursorPage()).rejects.toThrow(
      'cannot sort Reading by JSON',
    );
  });
});
