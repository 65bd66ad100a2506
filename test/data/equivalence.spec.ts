import fc from 'fast-check';
import * as orm from 'typeorm';
import { Column, Entity, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { make, useApp } from './app.js';

let heard: string[] = [];

const cents = {
  to: (value?: number | null) => (value == null ? value : Math.round(value * 100)),
  from: (value: number | null) => (value === null ? null : value / 100),
};
const wrap = (mark: string) => ({
  to: (text?: string) => text && mark + text,
  from: (text: string) => text && text.slice(1),
});

@Entity()
class Book {
  @PrimaryColumn() id: number;
  @orm.VersionColumn() version: number;
  @Column({ transformer: [wrap('a'), wrap('b')] }) title: string;
  @Column() slug: string;
  @Column('int', { nullable: true, transformer: cents }) price: number | null;
  @Column({ default: true }) inPrint: boolean;
  @Column('date', { nullable: true }) publishedOn: string | null;
  @Column('simple-json', { nullable: true }) extra: { tags: string[] } | null;
  @Column('simple-array') shelves: string[];
  @OneToMany(() => Chapter, (chapter) => chapter.book, { cascade: true }) chapters: Chapter[];
  shout?: string;

  @orm.BeforeInsert() @orm.BeforeUpdate() setSlug() {
    this.slug = this.title.toLowerCase();
  }

  @orm.AfterLoad() setShout() {
    this.shout = `${this.title}!`;
  }
}

@Entity()
class Chapter {
  @PrimaryColumn() id: number;
  @Column('int', { transformer: cents }) weight: number;
  @ManyToOne(() => Book, (book) => book.chapters, { onDelete: 'CASCADE' }) book: orm.Relation<Book>;
}

class BookRow {
  title: string;
  price: number | null;
  inPrint: boolean;
  publishedOn: string | null;
  extra: object | null;
  shelves: string[];
}

const subscriber: orm.EntitySubscriberInterface<Book> = { listenTo: () => Book };
for (const moment of ['before', 'after'] as const) {
  for (const action of ['Insert', 'Update', 'Remove'] as const) {
    subscriber[`${moment}${action}`] = ({ entity, databaseEntity, updatedColumns = [] }: any) => {
      const columns = updatedColumns.map(({ propertyName }: any) => propertyName);
      // TypeORM adds what a listener has changed to the later event's columns only at times.
      const changed = columns.filter((name: string) => name !== 'slug').sort();
      heard.push(`${moment}${action} ${entity.title} ${databaseEntity?.title} ${changed}`);
    };
  }
}

const app = useApp({ entities: [Book, Chapter] });

const word = fc.stringMatching(/^[a-zA-Zé'" ]{1,8}$/);
const amount = fc.integer({ min: 0, max: 9999 }).map((n) => n / 100);
const fields = {
  title: word,
  price: fc.option(amount),
  inPrint: fc.boolean(),
  publishedOn: fc.constantFrom(null, '1999-12-31', '2024-02-29'),
  extra: fc.option(fc.array(word, { maxLength: 2 }).map((tags) => ({ tags }))),
  shelves: fc.array(word, { maxLength: 2 }),
};
const story = fc.record({
  first: fc.record(fields, { requiredKeys: ['title', 'shelves'] }),
  weights: fc.array(amount, { maxLength: 6 }),
  edits: fc.array(fc.record(fields, { requiredKeys: [] }), { maxLength: 3 }),
});
type Story = typeof story extends fc.Arbitrary<infer T> ? T : never;

interface Way {
  add(book: Book): Promise<unknown>;
  load(): Promise<Book>;
  edit(changes: object): Promise<unknown>;
  remove(): Promise<unknown>;
  row(): Promise<object>;
}

const books = () => app.dataSource.getRepository(Book);
const find = () => books().findOneByOrFail({ id: 1 });

const throughTypeOrm: Way = {
  add: (book) => books().save(book),
  load: async () =>
    (await books().find({ relations: { chapters: true }, order: { chapters: { id: 'ASC' } } }))[0],
  edit: async (changes) => books().save(Object.assign(await find(), changes)),
  remove: async () => books().remove(await find()),
  row: async () => {
    const book: any = await find();
    return Object.fromEntries(Object.keys(fields).map((name) => [name, book[name]]));
  },
};

const throughDb: Way = {
  add: (book) => app.save(book),
  load: () => app.command(() => app.db.load(Book, 1, { relations: ['chapters'] })),
  edit: (changes) => app.command(async () => Object.assign(await app.db.load(Book, 1), changes)),
  remove: () => app.command(async () => app.db.remove(await app.db.load(Book, 1))),
  row: async () => ({ ...(await app.db.from(Book).projectTo(BookRow).singleOrNull()) }),
};

/** After each step: the stored rows, the entity, the projection and the subscriber's calls. */
async function live(way: Way, { first, weights, edits }: Story): Promise<unknown[]> {
  const seen: unknown[] = [];
  const look = async () => {
    const rows = [
      await app.dataSource.query('SELECT * FROM book'),
      await app.dataSource.query('SELECT * FROM chapter ORDER BY id'),
    ];
    const read = rows[0].length > 0 && [await way.load(), await way.row()];
    seen.push({ rows, read, heard });
    heard = [];
  };
  const chapters = weights.map((weight, i) => make(Chapter, { id: i + 1, weight }));
  await way.add(make(Book, { id: 1, ...first, chapters }));
  await look();
  for (const changes of edits) {
    await way.edit(changes);
    await look();
  }
  await way.remove();
  await look();
  return seen;
}

test.each([
  ['listeners and transformers', []],
  ['a subscriber too', [subscriber]],
])('Db stores and reads what save() and find() do, with %s', async (_, subscribers) => {
  app.dataSource.subscribers.splice(0, Infinity, ...subscribers);
  const property = fc.asyncProperty(story, async (given) => {
    const expected = await live(throughTypeOrm, given);
    expect(await live(throughDb, given)).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
});
