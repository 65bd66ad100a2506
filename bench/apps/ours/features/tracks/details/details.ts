import { Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, MappingProfile, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Track } from '../../../../entities.js';

export class TrackDetails {
  id: number;
  name: string;
  albumId: number;
  albumTitle: string | null;
  composer: string | null;
  milliseconds: number;
  unitPrice: number;
}

export class TrackDetailsQuery extends Query<TrackDetails | null> {
  @IsInt() id: number;
}

export class TrackDetailsProfile extends MappingProfile {
  configure(): void {
    this.createMap(Track, TrackDetails).forMember('albumTitle', (m) => m.from('album.title'));
  }
}

@QueryHandler(TrackDetailsQuery)
export class TrackDetailsQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: TrackDetailsQuery): Promise<TrackDetails | null> {
    return this.db.from(Track).where({ id }).projectTo(TrackDetails).singleOrNull();
  }
}

@Feature({ query: TrackDetailsQuery, result: TrackDetails, api: true })
export class TrackDetailsController extends MediatedController {}
