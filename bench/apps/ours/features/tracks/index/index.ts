import { Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt, IsOptional, IsString, Max, MaxLength, Min } from 'class-validator';
import { Feature, MappingProfile, MediatedController } from 'nestjs-feature-folders';
import { Db, type Page } from 'nestjs-feature-folders/typeorm';
import { Track } from '../../../../entities.js';

export class TrackRow {
  id: number;
  name: string;
  albumId: number;
  albumTitle: string | null;
  composer: string | null;
  milliseconds: number;
  unitPrice: number;
}

export class ListTracksQuery extends Query<Page<TrackRow>> {
  @IsOptional() @MaxLength(200) search?: string;
  @IsString() sort: string = 'id';
  @IsInt() @Min(1) page: number = 1;
  @IsInt() @Min(1) @Max(100) pageSize: number = 20;
}

export class ListTracksProfile extends MappingProfile {
  configure(): void {
    this.createMap(Track, TrackRow).forMember('albumTitle', (m) => m.from('album.title'));
  }
}

@QueryHandler(ListTracksQuery)
export class ListTracksHandler {
  constructor(private readonly db: Db) {}

  execute(query: ListTracksQuery): Promise<Page<TrackRow>> {
    return this.db
      .from(Track)
      .search(query.search, ['name', 'composer'])
      .orderBy(query.sort, {
        id: 'id',
        name: 'name',
        album: 'album.title',
        composer: 'composer',
        milliseconds: 'milliseconds',
        unitPrice: 'unitPrice',
      })
      .projectTo(TrackRow)
      .toPage(query);
  }
}

@Feature({ query: ListTracksQuery, api: true })
export class ListTracksController extends MediatedController {}
