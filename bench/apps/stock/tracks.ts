import {
  Body,
  Controller,
  Get,
  HttpCode,
  NotFoundException,
  Param,
  ParseIntPipe,
  Put,
  Query as QueryString,
  Render,
} from '@nestjs/common';
import { Command, CommandBus, CommandHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { InjectRepository } from '@nestjs/typeorm';
import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { IsInt, IsNumber, IsOptional, Length, Max, MaxLength, Min } from 'class-validator';
import { DataSource, Repository } from 'typeorm';
import { Track } from '../entities.js';
import { tracksPage } from '../views/models.js';

const EXPOSED = { excludeExtraneousValues: true };

class TrackDto {
  @Expose() id: number;
  @Expose() name: string;
  @Expose() albumId: number;
  @Expose() @Transform(({ obj }) => (obj as Track).album.title) albumTitle: string;
  @Expose() composer: string | null;
  @Expose() milliseconds: number;
  @Expose() @Type(() => Number) unitPrice: number;
}

class PageDto {
  @Type(() => Number) @IsInt() @Min(1) page: number = 1;
  @Type(() => Number) @IsInt() @Min(1) @Max(100) pageSize: number = 20;
}

class UpdateTrackDto {
  @Length(1, 200) name: string;
  @IsInt() albumId: number;
  @IsOptional() @MaxLength(220) composer?: string | null;
  @IsInt() milliseconds: number;
  @IsNumber({ maxDecimalPlaces: 2 }) @Min(-99999999.99) @Max(99999999.99) unitPrice: number;
}

class ListTracksQuery extends Query<[TrackDto[], number]> {
  constructor(readonly range: PageDto) {
    super();
  }
}

class GetTrackQuery extends Query<TrackDto> {
  constructor(readonly id: number) {
    super();
  }
}

class UpdateTrackCommand extends Command<void> {
  constructor(
    readonly id: number,
    readonly changes: UpdateTrackDto,
  ) {
    super();
  }
}

@QueryHandler(ListTracksQuery)
export class ListTracksHandler {
  constructor(@InjectRepository(Track) private readonly tracks: Repository<Track>) {}

  async execute({ range: { page, pageSize } }: ListTracksQuery): Promise<[TrackDto[], number]> {
    const tracks = await this.tracks.find({
      relations: { album: true },
      order: { id: 'ASC' },
      skip: (page - 1) * pageSize,
      take: pageSize,
    });
    // findAndCount() would count through the join, which is slower.
    return [plainToInstance(TrackDto, tracks, EXPOSED), await this.tracks.count()];
  }
}

@QueryHandler(GetTrackQuery)
export class GetTrackHandler {
  constructor(@InjectRepository(Track) private readonly tracks: Repository<Track>) {}

  async execute({ id }: GetTrackQuery): Promise<TrackDto> {
    // With a relation, findOne() would send a second statement.
    const [track] = await this.tracks.find({ where: { id }, relations: { album: true } });
    if (!track) throw new NotFoundException();
    return plainToInstance(TrackDto, track, EXPOSED);
  }
}

@CommandHandler(UpdateTrackCommand)
export class UpdateTrackHandler {
  constructor(private readonly dataSource: DataSource) {}

  execute({ id, changes }: UpdateTrackCommand): Promise<void> {
    return this.dataSource.transaction(async (manager) => {
      const track = await manager.findOneBy(Track, { id });
      if (!track) throw new NotFoundException();
      await manager.save(Object.assign(track, changes));
    });
  }
}

@Controller()
export class TracksController {
  constructor(
    private readonly queries: QueryBus,
    private readonly commands: CommandBus,
  ) {}

  @Get('tracks')
  @Render('tracks')
  async list(@QueryString() range: PageDto): Promise<object> {
    const [items, total] = await this.queries.execute(new ListTracksQuery(range));
    return tracksPage(items, total, range.page, range.pageSize);
  }

  @Get('api/tracks/:id')
  get(@Param('id', ParseIntPipe) id: number): Promise<TrackDto> {
    return this.queries.execute(new GetTrackQuery(id));
  }

  @Put('api/tracks/:id')
  @HttpCode(204)
  update(@Param('id', ParseIntPipe) id: number, @Body() body: UpdateTrackDto): Promise<void> {
    return this.commands.execute(new UpdateTrackCommand(id, body));
  }
}
