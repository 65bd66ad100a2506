import { literal } from '../../output/code.js';
import type { Entities } from '../entities/entities.js';
import type { Member, Reference } from '../members.js';
import type { CrudPlan } from '../plan.js';

/** The most digits that a number holds exactly. */
const EXACT_DIGITS = 15;
const LINE_LENGTH = 78;

export function typeOf(member: Member, entities: Entities): string {
  if (member.enum) return entities.nameOf(member.enum);
  return member.members?.map(({ value }) => literal(value)).join(' | ') ?? member.type;
}

/** A value of the member's type, as code; undefined if it cannot be one. */
export function valueOf(
  member: Member,
  value: Member['default'],
  entities: Entities,
): string | undefined {
  const { kind, type, members } = member;
  if (value === undefined) return undefined;
  if (members) {
    const found = members.find((each) => String(each.value) === String(value));
    if (!found || !member.enum) return found && literal(found.value);
    const access = /^[a-z_$][\w$]*$/i.test(found.name!)
      ? `.${found.name}`
      : `[${literal(found.name!)}]`;
    return entities.nameOf(member.enum) + access;
  }
  if (kind === 'boolean') return String(/^(true|1)$/i.test(String(value)));
  if (kind === 'text' || kind === 'uuid') return literal(String(value));
  if (kind === 'day' || kind === 'time')
    return /^\d/.test(String(value)) ? literal(value) : undefined;
  if (!/^-?\d+(\.\d+)?$/.test(String(value)) || kind === 'instant') return undefined;
  if (type === 'bigint') return `${value}n`;
  return literal(type === 'number' ? Number(value) : String(value));
}

export function rulesOf(member: Member, entities: Entities): string[] {
  const { kind, type, length, members } = member;
  if (member.enum) return [`@IsEnum(${typeOf(member, entities)})`];
  if (members) return [`@IsIn([${members.map(({ value }) => literal(value)).join(', ')}])`];
  if (type === 'bigint') return ['@IsDefined()'];
  switch (kind) {
    case 'text':
      if (member.isNullable || member.default === '')
        return [length ? `@MaxLength(${length})` : '@IsString()'];
      return length ? [`@Length(1, ${length})`] : ['@IsString()', '@IsNotEmpty()'];
    case 'uuid':
      return ["@IsUUID('loose')"];
    case 'boolean':
      return ['@IsBoolean()'];
    case 'day':
      return ['@IsDateOnly()'];
    case 'time':
      return ['@IsTimeOnly()'];
    case 'instant':
      return ['@IsDate()'];
    default:
      return numberRules(member);
  }
}

function numberRules({ kind, type, precision, scale }: Member): string[] {
  if (kind === 'decimal' && scale !== undefined) {
    const rule = scale === 2 ? '@IsMoney()' : `@IsMoney({ decimals: ${scale} })`;
    if (type !== 'number' || !precision || precision > EXACT_DIGITS) return [rule];
    const most = (10 ** (precision - scale) - 10 ** -scale).toFixed(scale);
    return [rule, `@Min(-${most})`, `@Max(${most})`];
  }
  if (type === 'string') return ['@IsNumberString()'];
  return [kind === 'integer' || kind === 'bigint' ? '@IsInt()' : '@IsNumber()'];
}

/** A union with null leaves no type in the metadata, and digits would be read as a number. */
export function typeHintOf({ kind, type, isNullable }: Member): string[] {
  if (!isNullable) return [];
  if (type === 'bigint') return ['@Type(() => BigInt)'];
  return type === 'string' && (kind === 'decimal' || kind === 'float')
    ? ['@Type(() => String)']
    : [];
}

export function choicesOf({ target, referenced }: Reference, entities: Entities): string {
  const by = referenced.isKey
    ? ''
    : `By${referenced.property.replace(/^./, (c) => c.toUpperCase())}`;
  return entities.freeName(`${entities.nameOf(target.declaration)}${by}Choice`);
}

/** The `id` of a message. */
export function idField({ key, entities }: CrudPlan): string {
  return `${rulesOf(key, entities).join(' ')} id: ${typeOf(key, entities)};`;
}

/** A field of a command, with its rules. */
export function inputField(member: Member, entities: Entities, initial?: string): string {
  const { property, reference, isNullable } = member;
  // Forms hide an id and a version, unless they are told how to show them.
  const isHidden = !reference && (property === 'id' || property === 'version');
  const editor = member.members ? 'select' : member.type === 'number' ? 'number' : 'text';
  const decorators = [
    ...(reference ? [`@Choices(() => ${choicesOf(reference, entities)}sQuery)`] : []),
    ...(isHidden ? [`@Display({ as: '${editor}' })`] : []),
    ...typeHintOf(member),
    ...(isNullable ? ['@IsOptional()'] : []),
    ...rulesOf(member, entities),
  ];
  return decorated(decorators, declarationOf(member, entities, initial));
}

/** Prettier would break a long line in its type, so the decorators go above it. */
export function decorated(decorators: readonly string[], declaration: string): string {
  const line = [...decorators, declaration].join(' ');
  return line.length <= LINE_LENGTH ? line : `\n${[...decorators, declaration].join('\n  ')}\n`;
}

export function declarationOf(member: Member, entities: Entities, initial?: string): string {
  const type = typeOf(member, entities);
  const typed = member.isNullable ? `?: ${type} | null` : `: ${type}`;
  return `${member.property}${typed}${initial ? ` = ${initial}` : ''};`;
}
