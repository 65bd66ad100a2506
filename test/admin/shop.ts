import { Command, CommandHandler } from '@nestjs/cqrs';
import { TypeOrmModule } from '@nestjs/typeorm';
import { IsEmail, IsInt, IsOptional, IsString } from 'class-validator';
import { ValidationException } from 'nestjs-feature-folders';
import { adminEntity, AdminModule, type AdminOptions } from 'nestjs-feature-folders/admin';
import { Db, DbModule } from 'nestjs-feature-folders/typeorm';
import {
  Column,
  DataSource,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
  VersionColumn,
} from 'typeorm';
import { createDatabase } from '../data/database.js';
import { type AppOptions, type Files, startApp, whenDone } from '../support/app.js';

// Each value that tenant "a" must never see has FORBIDDEN or HIDDEN in it.

@Entity('categories')
export class Category {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 10 }) tenant: string;
  @Column({ length: 50 }) name: string;
  @ManyToOne(() => Category, (category) => category.subcategories)
  parent: Relation<Category> | null;
  @OneToMany(() => Category, (category) => category.parent) subcategories: Category[];
  @OneToMany(() => Item, (item) => item.category) items: Item[];
}

@Entity('tags')
export class Tag {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 10 }) tenant: string;
  @Column({ length: 50 }) name: string;
}

@Entity('suppliers')
export class Supplier {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 50 }) name: string;
}

@Entity('items')
export class Item {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() version: number;
  @Column({ length: 10 }) tenant: string;
  @Column({ length: 50, unique: true }) name: string;
  @Column('varchar', { length: 50, nullable: true }) composer: string | null;
  @IsOptional() @IsEmail() @Column('varchar', { length: 50, nullable: true }) email: string | null;
  @Column('decimal', { precision: 8, scale: 2, default: 1 }) price: number;
  @Column({ default: true }) active: boolean;
  @Column('date', { nullable: true }) soldOn: string | null;
  @Column({ length: 50, default: 'web' }) source: string;
  @Column({ length: 50, default: 'HIDDEN cost' }) cost: string;
  @Column({ length: 50, default: 'HIDDEN token', select: false }) token: string;
  @Column({ length: 50, default: 'HIDDEN hash' }) passwordHash: string;
  @ManyToOne(() => Category, (category) => category.items) category: Relation<Category> | null;
  @ManyToOne(() => Supplier) supplier: Relation<Supplier> | null;
  @OneToMany(() => Child, (child) => child.item) children: Child[];
  @ManyToMany(() => Tag) @JoinTable() tags: Tag[];
}

@Entity('children')
export class Child {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 10 }) tenant: string;
  @Column({ length: 50, unique: true }) name: string;
  @Column({ default: 0 }) position: number;
  @Column({ length: 50, default: 'HIDDEN note' }) note: string;
  @ManyToOne(() => Item, (item) => item.children, { nullable: false, onDelete: 'CASCADE' })
  item: Relation<Item>;
  @ManyToMany(() => Tag) @JoinTable() tags: Tag[];
}

export class ArchiveItem extends Command<void> {
  @IsInt() id: number;
  @IsString() by: string;
}

@CommandHandler(ArchiveItem)
export class ArchiveItemHandler {
  constructor(private readonly db: Db) {}

  async execute({ id, by }: ArchiveItem) {
    const item = await this.db.load(Item, id);
    if (!item.active) throw new ValidationException({ '': ['It is archived already.'] });
    Object.assign(item, { active: false, source: by });
  }
}

export const SHOP = [Category, Tag, Supplier, Item, Child];

const rows = ({ headers }: any) => (headers['x-tenant'] ? { tenant: headers['x-tenant'] } : {});

/** `x-scopes` lists what is allowed, as `read` or `read:Item`. With no such header, all is. */
export const shopOptions: AdminOptions = {
  entities: [
    adminEntity(Item, {
      hidden: ['tenant', 'cost'],
      readOnly: ['source'],
      actions: { archive: { command: ArchiveItem, with: () => ({ by: 'admin' }) } },
      rows,
    }),
    adminEntity(Child, { hidden: ['tenant', 'note'], rows }),
    adminEntity(Category, { hidden: ['tenant'], rows }),
    adminEntity(Tag, { rows }),
  ],
  authorize({ headers }, scope, entity) {
    const allowed = (headers['x-scopes'] as string | undefined)?.split(',');
    return !allowed || allowed.includes(scope) || allowed.includes(`${scope}:${entity?.name}`);
  },
};

export const A = { 'x-tenant': 'a' };

export async function startAdmin(
  entities: any[],
  admin: AdminOptions,
  {
    files = {},
    imports = [],
    dataSource: more,
    ...options
  }: AppOptions & { files?: Files; imports?: any[]; dataSource?: object } = {},
) {
  const database = await createDatabase();
  whenDone(database.drop);
  const statements: string[] = [];
  const logger: any = new Proxy(
    {},
    {
      get: (_, name) => (sql: string) =>
        name === 'logQuery' && /^(SEL|INS|UPD|DEL)/.test(sql) && statements.push(sql),
    },
  );
  const module = {
    imports: [
      TypeOrmModule.forRoot({
        ...database.options,
        entities,
        synchronize: true,
        retryAttempts: 0,
        ...more,
      } as object),
      DbModule.forRoot(),
      ...imports,
      AdminModule.forRoot(admin),
    ],
    providers: [ArchiveItemHandler],
  };
  const started = await startApp(files, { ...options, module });
  const dataSource = started.app.get(DataSource);
  dataSource.logger = logger;
  const countOf = async (work: () => Promise<unknown>) => {
    statements.length = 0;
    await work();
    return statements.length;
  };
  return { ...started, dataSource, countOf };
}

export type Admin = Awaited<ReturnType<typeof startAdmin>>;

/** Empties the shop, and gives tenant "a" an item that touches rows of tenant "b" in each way. */
export async function seed({ dataSource: { manager } }: Admin) {
  await manager.updateAll(Category, { parent: null });
  for (const entity of [Child, Item, Category, Tag, Supplier]) await manager.deleteAll(entity);
  const save = <T extends object>(type: new () => T, tenant: string, name: string, more = {}) =>
    manager.save(Object.assign(new type(), { tenant, name, ...more }));
  const supplier = await save(Supplier, '', 'HIDDEN supplier');
  const [tag, theirTag] = [await save(Tag, 'a', 'Red'), await save(Tag, 'b', 'FORBIDDEN tag')];
  const theirCategory = await save(Category, 'b', 'FORBIDDEN category');
  const category = await save(Category, 'a', 'Tools', { parent: theirCategory });
  const tags = [tag, theirTag];
  const item = await save(Item, 'a', 'Anvil', { category, tags, supplier, composer: 'Acme' });
  const stray = await save(Item, 'a', 'Bolt', { category: theirCategory, price: 2.5 });
  const theirs = await save(Item, 'b', 'FORBIDDEN item', { category, tags });
  const child = await save(Child, 'a', 'Horn', { item, tags });
  const theirChild = await save(Child, 'b', 'FORBIDDEN child', { item, position: 1 });
  const lost = await save(Child, 'a', 'Lost', { item: theirs });
  const all = {
    tag,
    theirTag,
    category,
    theirCategory,
    item,
    stray,
    theirs,
    child,
    theirChild,
    lost,
    supplier,
  };
  return Object.fromEntries(Object.entries(all).map(([name, { id }]) => [name, id])) as Record<
    keyof typeof all,
    number
  >;
}
