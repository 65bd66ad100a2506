import { blocks, lines, literal } from '../../output/code.js';
import { labelOf, type Member } from '../members.js';
import type { CrudPlan } from '../plan.js';
import { idField } from './fields.js';
import { profileOf, resultClass, resultRules } from './results.js';

/** The text columns that the database can compare. */
export function searchedOf({ key, shown }: CrudPlan): Member[] {
  return [key, ...shown].filter(
    ({ kind, isTransformed, reference }) => kind === 'text' && !isTransformed && !reference,
  );
}

export function sortKeyOf({ reference, property }: Member): string {
  return reference?.relation ?? property;
}

export function indexSlice(plan: CrudPlan): string {
  const { type, one, many, key, listed, labels, faces } = plan;
  const [stem, row] = [`List${many}`, plan.entities.freeName(`${one}Row`)];
  const searched = searchedOf(plan).map(({ property }) => literal(property));
  const sorts = listed.map((member) => {
    const { reference, property } = member;
    const paths = (reference ? labelOf(reference.target, reference).paths : [property]).map(
      literal,
    );
    return `${sortKeyOf(member)}: ${paths.length > 1 ? `[${paths.join(', ')}]` : paths[0]},`;
  });
  // A random key is no order to read a list in.
  const sort = key.kind === 'uuid' && labels.length > 0 ? labels[0].property : 'id';
  return blocks(
    resultClass(row, listed, plan),
    lines(
      `export class ${stem}Query extends Query<Page<${row}>> {`,
      searched.length > 0 && '  @IsOptional() @MaxLength(200) search?: string;',
      `  @IsString() sort: string = '${sort}';`,
      '  @IsInt() @Min(1) page: number = 1;',
      '  @IsInt() @Min(1) @Max(100) pageSize: number = 20;',
      '}',
    ),
    profileOf(stem, `${type}, ${row}`, resultRules(listed, plan)),
    `@QueryHandler(${stem}Query)
export class ${stem}Handler {
  constructor(private readonly db: Db) {}

  execute(query: ${stem}Query): Promise<Page<${row}>> {
    return this.db
      ${lines(`.from(${type})`, searched.length > 0 && `      .search(query.search, [${searched.join(', ')}])`)}
      .orderBy(query.sort, {
        ${[`id: '${key.property}',`, ...sorts].join('\n        ')}
      })
      .projectTo(${row})
      .toPage(query);
  }
}`,
    controller(stem, `query: ${stem}Query, result: { page: ${row} }, ${faces}`),
  );
}

export function detailsSlice(plan: CrudPlan): string {
  const { type, one, shown, version, faces } = plan;
  const stem = `${one}Details`;
  const result = plan.entities.freeName(stem);
  const members = [...(version ? [version] : []), ...shown];
  return blocks(
    resultClass(result, members, plan),
    queryById(stem, result, plan),
    profileOf(stem, `${type}, ${result}`, resultRules(members, plan)),
    handlerById(stem, result, plan),
    controller(stem, `query: ${stem}Query, result: ${result}, ${faces}`),
  );
}

export function queryById(stem: string, result: string, plan: CrudPlan): string {
  return `export class ${stem}Query extends Query<${result} | null> {
  ${idField(plan)}
}`;
}

export function handlerById(stem: string, result: string, { type, key }: CrudPlan): string {
  const criteria = key.property === 'id' ? 'id' : `${key.property}: id`;
  return `@QueryHandler(${stem}Query)
export class ${stem}QueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: ${stem}Query): Promise<${result} | null> {
    return this.db.from(${type}).where({ ${criteria} }).projectTo(${result}).singleOrNull();
  }
}`;
}

export function controller(stem: string, options: string): string {
  return `@Feature({ ${options} })
export class ${stem}Controller extends MediatedController {}`;
}
