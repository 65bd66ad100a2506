import { Type } from 'class-transformer';
import { IsArray, IsBoolean, IsIn, IsObject, IsOptional, IsString } from 'class-validator';
import { shapeOf, type ValueType } from '../../fields/index.js';
import type { Access } from '../access/access.js';
import { buttonsOf } from '../model/actions.js';
import { filtersOf } from '../model/filters.js';
import type { Resource } from '../model/resource.js';
import type { AdminScope } from '../options.js';

const ENTITY_SCOPES = ['read', 'create', 'update', 'delete', 'notifications'] as const;

class AdminNamed {
  @IsString() name: string;
  @IsString() label: string;
}

class AdminField extends AdminNamed {
  @IsString() type: string;
  /** Of an enum. */
  @IsOptional() @IsArray() values?: unknown[];
  @IsBoolean() nullable: boolean;
  @IsBoolean() required: boolean;
  @IsBoolean() readOnly: boolean;
  /** Each rule's arguments, by its name in class-validator. */
  @IsObject() rules: object;
}

class AdminRelation extends AdminNamed {
  @IsIn(['reference', 'children', 'links']) kind: string;
  @IsString() entity: string;
  /** The fields that hold it. */
  @IsString({ each: true }) fields: string[];
}

export class AdminDescription extends AdminNamed {
  @IsString({ each: true }) key: string[];
  @IsArray() @Type(() => AdminField) fields: AdminField[];
  @IsArray() @Type(() => AdminRelation) relations: AdminRelation[];
  @IsIn(ENTITY_SCOPES, { each: true }) scopes: AdminScope[];
  @IsString({ each: true }) filters: string[];
  @IsArray() @Type(() => AdminNamed) actions: AdminNamed[];
}

async function scopesOf(access: Access, resource: Resource): Promise<AdminScope[]> {
  const answers = await Promise.all(ENTITY_SCOPES.map((scope) => access.may(scope, resource)));
  return ENTITY_SCOPES.filter((_, index) => answers[index]);
}

/** What `OPTIONS` answers: enough for a client to build its own screens. */
export async function descriptionOf(access: Access, resource: Resource): Promise<AdminDescription> {
  const { listing, classes, keys, values, references, collections, inputs } = resource;
  const [created, updated] = [classes.create, classes.update].map((type) => shapeOf(type).fields);
  const scopes = await scopesOf(access, resource);
  const fields = values.map(({ name, label, type, column }) => {
    const input = inputs.find((one) => one.name === name);
    const field = input && (input.isOnCreate ? created : updated).get(name);
    const rules = (field?.rules ?? []).filter((rule) => rule.name !== 'isDefined');
    return {
      ...{ name, label, type: type.kind, values: membersOf(type) },
      nullable: column.metadata.isNullable,
      required: field ? !field.optional : false,
      readOnly: !field,
      rules: Object.fromEntries(rules.map((rule) => [rule.name, rule.constraints.map(plain)])),
    };
  });
  const relations: AdminRelation[] = [];
  for (const { name, label, target, values: own } of references) {
    if (!(await access.readable(target))) continue;
    const names = own.map((value) => value.name);
    relations.push({ name, label, kind: 'reference', entity: target!.listing.path, fields: names });
  }
  for (const { name, label, target, link, field } of collections) {
    if (!(await access.readable(target))) continue;
    const kind = link.kind === 'child' ? 'children' : 'links';
    relations.push({
      name,
      label,
      kind,
      entity: target.listing.path,
      fields: field ? [field] : [],
    });
  }
  return {
    ...{ name: listing.path, label: listing.label, key: keys.map(({ name }) => name) },
    ...{ fields, relations, scopes },
    filters: filtersOf(resource).map(({ field }) => field.name),
    actions: scopes.includes('update') ? buttonsOf(resource) : [],
  };
}

function membersOf(type: ValueType): unknown[] | undefined {
  return type.kind === 'enum' ? type.members.map(({ value }) => value) : undefined;
}

function plain(constraint: unknown): unknown {
  if (constraint instanceof RegExp) return constraint.source;
  return typeof constraint === 'function' ? null : constraint;
}
