import {
  Column,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  PrimaryGeneratedColumn,
  RelationId,
} from 'typeorm';
import { profile, useApp } from './app.js';

@Entity()
class Genre {
  @PrimaryGeneratedColumn() id: number;
  @Column() name: string = 'Any';
}

@Entity()
class Song {
  @PrimaryGeneratedColumn() id: number;
  @ManyToOne(() => Genre) lazy: Promise<Genre>;
  @ManyToOne(() => Genre) declare declared: Promise<Genre>;
  @ManyToOne(() => Genre, { eager: true }) eager: Genre;
  @ManyToOne(() => Genre) mirrored: Genre;
  @RelationId((song: Song) => song.mirrored) mirroredId: number;
  @ManyToMany(() => Genre) @JoinTable() tags: Promise<Genre[]>;
}

class Keys {
  lazyId: number;
  declaredId: number;
  eagerId: number;
  mirroredId: number;
  tagIds: number[];
}

const app = useApp({
  entities: [Genre, Song],
  providers: [
    profile((createMap) =>
      createMap(Song, Keys).forMember('mirroredId', (m) => m.from('mirrored.id')),
    ),
  ],
});

const keysOf = (id: number) => ({
  lazyId: id,
  declaredId: id,
  eagerId: id,
  mirroredId: id,
  tagIds: [id],
});
const read = (id: number) => app.db.from(Song).where({ id }).projectTo(Keys).singleOrNull();

test('keys are written to lazy and eager relations, and through a @RelationId', async () => {
  const [rock, jazz] = [await app.save(new Genre()), await app.save(new Genre())];
  const { id } = await app.save(app.mapper.map(keysOf(rock.id), Song));
  expect(await read(id)).toEqual(keysOf(rock.id));
  const edit = () =>
    app.command(
      async () =>
        void app.mapper.mapOnto(
          keysOf(jazz.id),
          await app.db.load(Song, id, { relations: { tags: true } }),
        ),
    );
  await edit();
  expect(await read(id)).toEqual(keysOf(jazz.id));
  expect(await app.writesOf(edit)).toEqual([]);
});

test('a lazy relation that a class field hides fails, and is not dropped in silence', async () => {
  const song = new Song();
  song.lazy = Promise.resolve(await app.save(new Genre()));
  await expect(app.save(song)).rejects.toThrow(/Song\.lazy is a lazy relation.*"declare lazy"/);
});
