import { CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, Mapper, MappingProfile, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Supplier } from '../../../../entities.js';
import { SupplierFields } from '../shared/fields.js';

export class EditSupplierCommand extends SupplierFields<void> {
  @IsInt() id: number;
}

export class EditSupplierQuery extends Query<EditSupplierCommand | null> {
  @IsInt() id: number;
}

export class EditSupplierProfile extends MappingProfile {
  configure(): void {
    this.createMap(Supplier, EditSupplierCommand).reverseMap();
  }
}

@QueryHandler(EditSupplierQuery)
export class EditSupplierQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: EditSupplierQuery): Promise<EditSupplierCommand | null> {
    return this.db.from(Supplier).where({ id }).projectTo(EditSupplierCommand).singleOrNull();
  }
}

@CommandHandler(EditSupplierCommand)
export class EditSupplierCommandHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: EditSupplierCommand): Promise<void> {
    const supplier = await this.db.load(Supplier, command.id);
    this.mapper.mapOnto(command, supplier);
  }
}

@Feature({
  query: EditSupplierQuery,
  command: EditSupplierCommand,
  api: true,
})
export class EditSupplierController extends MediatedController {}
