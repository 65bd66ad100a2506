import { MemoryApp } from '../../../test/packaging/memory-app.js';
import { add, crud } from '../index.js';

const KEY = '@PrimaryGeneratedColumn() id: number;';
const ALBUM = `@Entity() export class Album { @PrimaryGeneratedColumn() albumId: number; @Column() title: string; }`;

async function generate(source: string, name = 'tracks', files: Record<string, string> = {}) {
  const db = "TypeOrmModule.forRoot({ type: 'better-sqlite3' });";
  const app = await new MemoryApp({ 'src/entities.ts': source, ...files }).run(add({}));
  app.write('src/db.ts', db);
  await app.run(crud({ name }));
  const code = (path: string) => app.code(`src/features/${name}/${path}`);
  return {
    app,
    code,
    fields: /Command<Result> \{ ?(.*?) ?\} $/.exec(code('shared/fields.ts'))![1],
  };
}

const track = (members: string, more = '') =>
  generate(`${more}\n@Entity() export class Track { ${KEY} ${members} }`);

describe('crud', () => {
  it.each([
    ['@Column() a: string', '@IsString() @IsNotEmpty() a: string;'],
    ["@Column('varchar', { length: '20' }) a: string", '@Length(1, 20) a: string;'],
    [
      '@Column({ type: String, length: SIZE, ...OPTIONAL }) a?: string',
      '@IsOptional() @MaxLength(9) a?: string | null;',
    ],
    ['@Column() a: number', '@IsInt() a: number;'],
    ["@Column('tinyint') a: boolean", '@IsBoolean() a: boolean;'],
    ["@Column('bigint') a: string", '@IsNumberString() a: string;'],
    [
      "@Column('decimal', { precision: 4, scale: 2 }) a: number",
      '@IsMoney() @Min(-99.99) @Max(99.99) a: number;',
    ],
    [
      "@Column('numeric', { precision: 30, scale: 3 }) a: string",
      '@IsMoney({ decimals: 3 }) a: string;',
    ],
    ["@Column('int', { transformer: cents }) a: number", '@IsNumber() a: number;'],
    ["@Column('date') a: Date", '@IsDateOnly() a: string;'],
    ["@Column('timestamptz') a: Date", '@IsDate() a: Date;'],
    ["@Column({ type: 'enum', enum: Object.values(Mood) }) a: Mood", '@IsEnum(Mood) a: Mood;'],
    ["@Column({ enum: ['x', \"it's\"] }) a: string", `@IsIn(['x', "it's"]) a: 'x' | "it's";`],
    ["@Column('text') a: Side", "@IsIn(['a', 'b']) a: 'a' | 'b';"],
    ["@Column('int') a: Private", '@IsIn([0, 1]) a: 0 | 1;'],
    [
      '@Column() version: string',
      "@Display({ as: 'text' }) @IsString() @IsNotEmpty() version: string;",
    ],
    [
      '@CreateDateColumn() a: Date; @VersionColumn() b: number; @Column() @Generated() c: number',
      '',
    ],
  ])('gives rules to %s', async (column, field) => {
    const more = `const SIZE = 9, OPTIONAL = { nullable: true }; type Side = 'a' | 'b';
      export enum Mood { Calm = 'calm' } enum Private { A, B }`;
    expect((await track(column, more)).fields).toBe(field);
  });

  it.each([
    [
      '@ManyToOne(() => Album) album: Relation<Album>',
      '@IsOptional() @IsInt() albumId?: number | null;',
    ],
    ["@ManyToOne('Album', { nullable: false }) album: Album", '@IsInt() albumId: number;'],
    [
      "@Column({ name: 'disc_no' }) disc: number; @OneToOne(() => Album) @JoinColumn({ name: 'disc_no' }) album: Album",
      '@IsInt() disc: number;',
    ],
  ])('gives one select to %s', async (members, field) => {
    const { fields, code } = await track(members, ALBUM);
    expect(fields).toBe(`@Choices(() => AlbumChoicesQuery) ${field}`);
    expect(code('shared/choices.ts')).toContain(".forMember('value', (m) => m.from('albumId'))");
    expect(code('index/index.hbs')).toContain('{{display "albumTitle"}}');
  });

  it('writes a foreign key to its relation, not to a @RelationId of the same name', async () => {
    const { code } = await track(
      '@ManyToOne(() => Album) album: Album; @RelationId((t) => t.album) albumId: number',
      ALBUM,
    );
    for (const slice of ['index', 'details', 'create', 'edit']) {
      expect(code(`${slice}/${slice}.ts`)).toContain(
        ".forMember('albumId', (m) => m.from('album.albumId'))",
      );
    }
  });

  it('names each result, and declares the map that types it', async () => {
    const { code } = await track('@Column() name: string');
    expect(code('index/index.ts')).toMatch(
      /createMap\(Track, TrackRow\).*result: \{ page: TrackRow \}/,
    );
    expect(code('create/create.ts')).toMatch(
      /CreatedTrack \{ @IsInt\(\) id: number.*result: CreatedTrack/,
    );
    expect(code('delete/delete.ts')).toContain('result: TrackToDelete, commandResult: null');
  });

  it('keeps defaults off the edit command', async () => {
    const { fields, code } = await track('@Column({ default: 5 }) stars: number');
    expect(code('create/create.ts')).toContain('override stars: number = 5;');
    expect(fields + code('edit/edit.ts')).not.toContain('= 5');
  });

  it('leaves out, with a note, what it cannot or should not edit', async () => {
    const { app, code } =
      await track(`@Column('jsonb') tags: object; @Column(() => Address) address: Address;
      @Column({ select: false, nullable: true }) lyrics: string; @Column({ nullable: true }) apiKey: string`);
    expect(code('details/details.ts') + code('shared/fields.ts')).not.toMatch(
      /tags|address|lyrics|apiKey/,
    );
    expect(app.warnings.slice(0, 5)).toEqual([
      'Track.tags is left out: no editor fits its type (jsonb).',
      'Track.address is left out: no editor fits its type (embedded).',
      'Track.lyrics is left out: it has select: false.',
      'Track.apiKey is left out: its name suggests a secret.',
      'Track.tags is required: set it in create/create.ts, or no row can be added.',
    ]);
  });

  it('follows a base class through a path alias and a barrel, and adds DbModule', async () => {
    const { app, fields } = await generate(
      "import { Base } from '@lib'; @Entity() export default class Track extends Base {}",
      'admin/tracks',
      {
        'tsconfig.json': '{ "compilerOptions": { "paths": { "@lib": ["./lib/index.ts"] } } }',
        'lib/index.ts': "export * from './base.js';",
        'lib/base.ts': `import { Column as C } from 'typeorm'; export class Base { ${KEY} @C() plays: number }`,
      },
    );
    expect(fields).toBe('@IsInt() plays: number;');
    expect(app.read('src/app.module.ts')).toContain('DbModule.forRoot()');
  });

  it.each([
    ['categories', 'Category'],
    ['invoice-lines', 'InvoiceLine'],
    ['people', 'PersonEntity'],
    ['status', 'Status'],
    ['songs', 'Tune'],
  ])('finds the entity of %s', async (name, type) => {
    const { code } = await generate(
      `${ALBUM} @Entity('songs') export class ${type} { ${KEY} }`,
      name,
    );
    expect(code('delete/delete.ts')).toContain(`this.db.load(${type}, id)`);
  });

  it.each([
    [ALBUM, 'no @Entity() class named Track. It has Album.'],
    [
      `@Entity() export class Track { ${KEY} } @Entity() export class TrackEntity { ${KEY} }`,
      'fits several entities',
    ],
    [`@Entity() class Track { ${KEY} }`, 'Export Track from src/entities.ts'],
    [
      '@Entity() export class Track { @PrimaryColumn() a: number; @PrimaryColumn() b: number }',
      'composite key (a, b)',
    ],
    ['@Entity() export class Track {}', 'no primary column'],
  ])('refuses %s', async (source, message) => {
    await expect(generate(source)).rejects.toThrow(message);
  });
});
