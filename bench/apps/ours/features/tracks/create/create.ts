import { CommandHandler } from '@nestjs/cqrs';
import { Feature, Mapper, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Track } from '../../../../entities.js';
import { TrackDetailsQuery } from '../details/details.js';
import { TrackFields } from '../shared/fields.js';

export class CreateTrackCommand extends TrackFields<{ id: number }> {}

@CommandHandler(CreateTrackCommand)
export class CreateTrackCommandHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: CreateTrackCommand): Promise<{ id: number }> {
    const track = this.db.add(this.mapper.map(command, Track));
    await this.db.flush();
    return { id: track.id };
  }
}

@Feature({ command: CreateTrackCommand, redirectTo: () => TrackDetailsQuery, api: true })
export class CreateTrackController extends MediatedController {}
