import { blocks, lines, literal } from '../../output/code.js';
import { labelOf, type Member } from '../members.js';
import type { CrudPlan } from '../plan.js';
import { choicesOf, declarationOf, idField, inputField, valueOf } from './fields.js';
import { controller, handlerById, queryById } from './read-slices.js';
import { forMember, pathRules, profileOf, resultClass } from './results.js';

/** The fields of the create form, with the key if the user picks it. */
export function createdOf({ key, shown }: CrudPlan): Member[] {
  return [{ ...key, property: 'id' }, ...shown].filter(({ isInserted }) => isInserted);
}

export function editedOf({ shown }: CrudPlan): Member[] {
  return shown.filter(({ isUpdated }) => isUpdated);
}

function isShared({ isInserted, isUpdated }: Member): boolean {
  return isInserted && isUpdated;
}

export function sharedCommand(plan: CrudPlan): string {
  const fields = editedOf(plan)
    .filter(isShared)
    .map((member) => inputField(member, plan.entities));
  return `/** What creating and editing have in common. */
export abstract class ${plan.one}Fields<Result> extends Command<Result> {
  ${fields.join('\n  ')}
}`;
}

export function sharedChoices(plan: CrudPlan): string | false {
  const { entities } = plan;
  const references = [...createdOf(plan), ...editedOf(plan)].flatMap(
    ({ reference }) => reference ?? [],
  );
  const byName = new Map(references.map((each) => [choicesOf(each, entities), each]));
  const sources = [...byName].map(([name, { target, referenced }]) => {
    const type = entities.nameOf(target.declaration);
    const { paths, rule } = labelOf(target);
    const rules = [forMember('value', `from('${referenced.property}')`), forMember('label', rule)];
    return `class ${name} {
  value: ${referenced.type};
  label: string | null;
}

export class ${name}sQuery extends Query<Choice[]> {}

${profileOf(name, `${type}, ${name}`, rules)}

@QueryHandler(${name}sQuery)
export class ${name}sHandler {
  constructor(private readonly db: Db) {}

  execute(): Promise<Choice[]> {
    return this.db.from(${type}).orderBy(${paths.map(literal).join(', ')}).projectTo(${name}).toList();
  }
}`;
  });
  return (
    sources.length > 0 && blocks('// These queries feed the selects. They have no routes.', sources)
  );
}

export function createSlice(plan: CrudPlan): string {
  const { type, one, variable, key, entities } = plan;
  const stem = `Create${one}`;
  const result = entities.freeName(`Created${one}`);
  // Defaults are for new rows alone: on an edit they would replace what a client left out.
  const fields = createdOf(plan).flatMap((member) => {
    const isFlag = member.kind === 'boolean' && !member.isNullable;
    const initial = valueOf(member, member.default ?? (isFlag ? false : undefined), entities);
    if (!isShared(member)) return [inputField(member, entities, initial)];
    return initial ? [`override ${declarationOf(member, entities, initial)}`] : [];
  });
  const rules = pathRules(createdOf(plan), plan);
  return blocks(
    `export class ${result} {
  ${idField(plan)}
}`,
    `export class ${stem}Command extends ${one}Fields<${result}> {
  ${fields.join('\n  ')}
}`,
    rules.length > 0 && profileOf(stem, `${type}, ${stem}Command`, [...rules, 'reverseMap()']),
    `${commandHandler(stem)}

  async execute(command: ${stem}Command): Promise<${result}> {
    const ${variable} = this.db.add(this.mapper.map(command, ${type}));
    await this.db.flush();
    return { id: ${variable}.${key.property} };
  }
}`,
    controller(stem, `command: ${stem}Command, result: ${result}, ${thenDetails(plan)}`),
  );
}

export function editSlice(plan: CrudPlan): string {
  const { type, one, variable, version, entities } = plan;
  const stem = `Edit${one}`;
  const own = editedOf(plan).filter((member) => !isShared(member));
  const isRenamed = version && version.property !== 'version';
  const rules = [
    ...pathRules([plan.key, ...editedOf(plan)], plan),
    ...(isRenamed ? [forMember('version', `from('${version.property}')`)] : []),
    'reverseMap()',
  ];
  return blocks(
    lines(
      `export class ${stem}Command extends ${one}Fields<void> {`,
      `  ${idField(plan)}`,
      version && '  @IsInt() version: number;',
      own.map((member) => `  ${inputField(member, entities)}`),
      '}',
    ),
    queryById(stem, `${stem}Command`, plan),
    profileOf(stem, `${type}, ${stem}Command`, rules),
    handlerById(stem, `${stem}Command`, plan),
    `${commandHandler(stem)}

  async execute(command: ${stem}Command): Promise<void> {
    const ${variable} = await this.db.load(${type}, command.id${version ? ', { version: command.version }' : ''});
    this.mapper.mapOnto(command, ${variable});
  }
}`,
    controller(stem, `${withBoth(stem, `${stem}Command`)}, ${thenDetails(plan)}`),
  );
}

export function deleteSlice(plan: CrudPlan): string {
  const { type, one, labels, faces } = plan;
  const [stem, result] = [`Delete${one}`, `${one}ToDelete`];
  return blocks(
    resultClass(
      result,
      labels.map((label) => ({ ...label, reference: undefined })),
      plan,
    ),
    queryById(stem, result, plan),
    `export class ${stem}Command extends Command<void> {
  ${idField(plan)}
}`,
    profileOf(stem, `${type}, ${result}`, pathRules([plan.key], plan)),
    handlerById(stem, result, plan),
    `@CommandHandler(${stem}Command)
export class ${stem}CommandHandler {
  constructor(private readonly db: Db) {}

  async execute({ id }: ${stem}Command): Promise<void> {
    this.db.remove(await this.db.load(${type}, id));
  }
}`,
    controller(stem, `${withBoth(stem, result)}, ${faces}`),
  );
}

function commandHandler(stem: string): string {
  return `@CommandHandler(${stem}Command)
export class ${stem}CommandHandler {
  constructor(private readonly db: Db, private readonly mapper: Mapper) {}`;
}

function withBoth(stem: string, result: string): string {
  return `query: ${stem}Query, command: ${stem}Command, result: ${result}, commandResult: null`;
}

function thenDetails({ page, one, faces }: CrudPlan): string {
  return page ? `redirectTo: () => ${one}DetailsQuery, ${faces}` : faces;
}
