import { Query, QueryHandler } from '@nestjs/cqrs';
import { Feature, MediatedController } from 'nestjs-feature-folders';
import { Db, type UncountedPage } from 'nestjs-feature-folders/typeorm';
import { Track } from '../../../../entities.js';
import { TrackRow } from '../index/index.js';

export class BrowseTracksQuery extends Query<UncountedPage<TrackRow>> {
  page: number = 1;
}

@QueryHandler(BrowseTracksQuery)
export class BrowseTracksHandler {
  constructor(private readonly db: Db) {}

  execute({ page }: BrowseTracksQuery): Promise<UncountedPage<TrackRow>> {
    return this.db.from(Track).projectTo(TrackRow).toUncountedPage({ page, pageSize: 50 });
  }
}

@Feature({ query: BrowseTracksQuery, page: false, api: true })
export class BrowseTracksController extends MediatedController {}
