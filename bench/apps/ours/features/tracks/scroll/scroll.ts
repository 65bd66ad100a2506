import { Query, QueryHandler } from '@nestjs/cqrs';
import { IsOptional, IsString } from 'class-validator';
import { Feature, MediatedController } from 'nestjs-feature-folders';
import { type CursorPage, Db } from 'nestjs-feature-folders/typeorm';
import { Track } from '../../../../entities.js';
import { TrackRow } from '../index/index.js';

export class ScrollTracksQuery extends Query<CursorPage<TrackRow>> {
  @IsOptional() @IsString() cursor?: string;
}

@QueryHandler(ScrollTracksQuery)
export class ScrollTracksHandler {
  constructor(private readonly db: Db) {}

  execute({ cursor }: ScrollTracksQuery): Promise<CursorPage<TrackRow>> {
    return this.db.from(Track).projectTo(TrackRow).toCursorPage({ cursor, pageSize: 50 });
  }
}

@Feature({ query: ScrollTracksQuery, page: false, api: true })
export class ScrollTracksController extends MediatedController {}
