import pluralize from 'pluralize';
import { humanize, SetupError } from '../../common/index.js';
import { camel, pascal } from '../output/code.js';
import type { Request } from '../request.js';
import type { Entities } from './entities/entities.js';
import type { Entity } from './entities/entity.js';
import { isSecret, labelColumnsOf, type Member, membersOf } from './members.js';

const LISTED_COLUMNS = 8;

/** All that the five slices are written from. */
export interface CrudPlan extends Request {
  readonly entities: Entities;
  readonly entity: Entity;
  /** The entity's class, as the code names it. */
  readonly type: string;
  /** `MediaType`, `MediaTypes`, and a variable's name. */
  readonly one: string;
  readonly many: string;
  readonly variable: string;
  /** "media type" and "Media types". */
  readonly noun: string;
  readonly heading: string;
  readonly key: Member;
  readonly version?: Member;
  /** All but the key and the version. */
  readonly shown: readonly Member[];
  readonly listed: readonly Member[];
  /** What a row is known by. */
  readonly labels: readonly Member[];
  /** False if the table needs a value that the form cannot give. */
  readonly canCreate: boolean;
  readonly notes: readonly string[];
}

export function planOf(request: Request, entities: Entities): CrudPlan {
  const entity = entities.named(request.name);
  const members = membersOf(entity, entities);
  const key = keyAmong(members, entity);
  const version = members.find(({ isVersion }) => isVersion);
  const others = members.filter((member) => member !== key && member !== version);
  const shown = others.filter((member) => !reasonToOmit(member, version));
  const omitted = others.filter((member) => !shown.includes(member));
  const unmapped = entity.relations.filter(
    ({ kind, property }) =>
      kind !== 'inverse' && !members.some(({ reference }) => reference?.relation === property),
  );
  const needed = [
    ...omitted.filter(isNeeded),
    ...unmapped.filter(({ kind, isNullable }) => kind !== 'links' && !isNullable),
  ];
  const names = labelColumnsOf(entity).map(({ property }) => property);
  const labels = names.flatMap((name) => shown.filter(({ property }) => property === name));
  const one = pascal(entity.name.replace(/(?<=.)(Entity|Model)$/, ''));
  const singular = pluralize.singular(one);
  const variable = camel(singular);
  const notes = [
    ...omitted
      .filter(({ isHidden, isInserted }) => isInserted || !isHidden)
      .map((member) => `${member.property} is left out: ${reasonToOmit(member, version)}.`),
    ...unmapped.map(({ property }) => `${property} is left out: no single select can edit it.`),
    ...needed.map(
      ({ property }) =>
        `${property} is required: set it in create/create.ts, or no row can be added.`,
    ),
  ];
  return {
    ...request,
    ...{ entities, entity, key, version, shown, labels },
    type: entities.nameOf(entity.declaration),
    one: singular,
    many: pluralize.plural(one),
    variable: UNUSABLE.test(variable) ? 'entity' : variable,
    noun: humanize(singular).replace(/^.(?!\p{Lu})/u, (letter) => letter.toLowerCase()),
    heading: humanize(pluralize.plural(one)),
    listed: listedAmong(shown, labels),
    canCreate: needed.length === 0,
    notes: notes.map((note) => `${entity.name}.${note}`),
  };
}

/** Reserved words that could name an entity, and the variables that templates have. */
const UNUSABLE =
  /^(argument|break|case|catch|class|command|const|default|delete|enum|export|function|id|import|interface|new|package|return|switch|this|version)$/;

/** An insert fails without it. */
export function isNeeded({ isInserted, isNullable, hasDefault }: Member): boolean {
  return isInserted && !isNullable && !hasDefault;
}

function keyAmong(members: readonly Member[], { name }: Entity): Member {
  const keys = members.filter(({ isKey }) => isKey);
  if (keys.length > 1) {
    const list = keys.map(({ property }) => property).join(', ');
    throw new SetupError(
      `${name} has a composite key (${list}), and a route takes one id. Write its slices with "nest g slice".`,
    );
  }
  if (keys.length === 0) {
    throw new SetupError(`${name} has no primary column, in it or in a base class of this app.`);
  }
  if (['text', 'uuid', 'integer', 'bigint', 'enum', 'day'].includes(keys[0].kind)) return keys[0];
  throw new SetupError(
    `${name}.${keys[0].property} cannot be a route's id: use a number or a text.`,
  );
}

function reasonToOmit(member: Member, version?: Member): string | undefined {
  const { property, kind, isTransformed, databaseType, type } = member;
  if (member.isHidden) return 'it has select: false';
  if (isSecret(member)) return 'its name suggests a secret';
  if (property === 'id' || (property === 'version' && version)) {
    return 'the messages need that name themselves';
  }
  const what = isTransformed || type.endsWith('[]') ? type : databaseType || type;
  return kind === 'other' ? `no editor fits its type (${what})` : undefined;
}

/** The label first. If the table would get too wide, long and optional columns go. */
function listedAmong(shown: readonly Member[], labels: readonly Member[]): Member[] {
  const rankOf = ({ reference, kind, length, databaseType, isNullable }: Member): number => {
    const isLong = kind === 'text' && (length ? length > 255 : /text|clob/.test(databaseType));
    return reference ? 0 : (isLong ? 3 : 1) + Number(isNullable);
  };
  const rest = shown.filter((member) => !labels.includes(member));
  const kept = rest
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .slice(0, LISTED_COLUMNS - labels.length);
  return [...labels, ...rest.filter((member) => kept.includes(member))];
}
