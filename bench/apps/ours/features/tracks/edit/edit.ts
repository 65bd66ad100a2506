import { CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, Mapper, MappingProfile, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Track } from '../../../../entities.js';
import { TrackDetailsQuery } from '../details/details.js';
import { TrackFields } from '../shared/fields.js';

export class EditTrackCommand extends TrackFields<void> {
  @IsInt() id: number;
}

export class EditTrackQuery extends Query<EditTrackCommand | null> {
  @IsInt() id: number;
}

export class EditTrackProfile extends MappingProfile {
  configure(): void {
    this.createMap(Track, EditTrackCommand).reverseMap();
  }
}

@QueryHandler(EditTrackQuery)
export class EditTrackQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: EditTrackQuery): Promise<EditTrackCommand | null> {
    return this.db.from(Track).where({ id }).projectTo(EditTrackCommand).singleOrNull();
  }
}

@CommandHandler(EditTrackCommand)
export class EditTrackCommandHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: EditTrackCommand): Promise<void> {
    const track = await this.db.load(Track, command.id);
    this.mapper.mapOnto(command, track);
  }
}

@Feature({
  query: EditTrackQuery,
  command: EditTrackCommand,
  redirectTo: () => TrackDetailsQuery,
  api: true,
})
export class EditTrackController extends MediatedController {}
