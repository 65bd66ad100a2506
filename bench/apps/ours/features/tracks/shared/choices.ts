import { Query, QueryHandler } from '@nestjs/cqrs';
import { type Choice, MappingProfile } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Album } from '../../../../entities.js';

// These queries feed the selects. They have no routes.

class AlbumChoice {
  value: number;
  label: string | null;
}

export class AlbumChoicesQuery extends Query<Choice[]> {}

export class AlbumChoiceProfile extends MappingProfile {
  configure(): void {
    this.createMap(Album, AlbumChoice)
      .forMember('value', (m) => m.from('id'))
      .forMember('label', (m) => m.from('title'));
  }
}

@QueryHandler(AlbumChoicesQuery)
export class AlbumChoicesHandler {
  constructor(private readonly db: Db) {}

  execute(): Promise<Choice[]> {
    return this.db.from(Album).orderBy('title').projectTo(AlbumChoice).toList();
  }
}
