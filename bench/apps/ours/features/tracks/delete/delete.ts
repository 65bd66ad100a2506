import { Command, CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Track } from '../../../../entities.js';

export class TrackToDelete {
  id: number;
  name: string;
}

export class DeleteTrackQuery extends Query<TrackToDelete | null> {
  @IsInt() id: number;
}

export class DeleteTrackCommand extends Command<void> {
  @IsInt() id: number;
}

@QueryHandler(DeleteTrackQuery)
export class DeleteTrackQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: DeleteTrackQuery): Promise<TrackToDelete | null> {
    return this.db.from(Track).where({ id }).projectTo(TrackToDelete).singleOrNull();
  }
}

@CommandHandler(DeleteTrackCommand)
export class DeleteTrackCommandHandler {
  constructor(private readonly db: Db) {}

  async execute({ id }: DeleteTrackCommand): Promise<void> {
    this.db.remove(await this.db.load(Track, id));
  }
}

@Feature({ query: DeleteTrackQuery, command: DeleteTrackCommand, api: true })
export class DeleteTrackController extends MediatedController {}
