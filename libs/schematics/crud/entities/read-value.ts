import ts from 'typescript';
import { keyOf, type Sources } from '../../app/sources.js';
import { choosable, declarationOfType, literalsOf, typeTextOf } from './declared-type.js';
import type { Kind, Value } from './entity.js';

type Options = ReadonlyMap<string, ts.Expression>;

/** Each kind's database types, and the TypeScript types that it can have, the usual one first. */
const KINDS: [RegExp, Kind, string[]][] = [
  [/^bool(ean)?$/, 'boolean', ['boolean']],
  [/^(bigint|int8|unsigned big int)$/, 'bigint', ['string', 'number', 'bigint']],
  [
    /^((tiny|small|medium)?int[24]?|integer|number|year)$/,
    'integer',
    ['number', 'string', 'bigint'],
  ],
  [/^(dec(imal)?|numeric|fixed)$/, 'decimal', ['number', 'string']],
  [/^(real|float[48]?|double( precision)?)$/, 'float', ['number', 'string']],
  [/^uuid$/, 'uuid', ['string']],
  [/^date$/, 'day', ['string']],
  [/^time( without time zone)?$/, 'time', ['string']],
  [/^(datetime|timestamp)/, 'instant', ['Date']],
  [/char|text$|^(clob|string)$/, 'text', ['string']],
];

const BY_TYPE = new Map<string, Kind>([
  ['string', 'text'],
  ['number', 'float'],
  ['bigint', 'bigint'],
  ['boolean', 'boolean'],
  ['Date', 'instant'],
]);

/** What a column holds, from its database type, its options and its property's type. */
export function readValue(
  property: ts.PropertyDeclaration,
  databaseType: string,
  options: Options,
  sources: Sources,
): Value {
  const written = typeTextOf(property, sources);
  const other: Value = { kind: 'other', type: written };
  if (sources.valueOf(options.get('array')) || /\[\]$|^Array</.test(written)) return other;
  const members = membersOf(property, options.get('enum'), sources);
  if (members) return { kind: 'enum', type: typeof members.members![0].value, ...members };

  const [length, precision, scale] = ['length', 'precision', 'scale'].map((name) => {
    const value = Number(sources.valueOf(options.get(name)));
    return Number.isNaN(value) ? undefined : value;
  });
  const stored = databaseType || (written === 'Date' ? 'datetime' : written);
  const [, kind, types = []] = KINDS.find(([pattern]) => pattern.test(stored)) ?? [];
  if (options.has('transformer')) {
    // The column no longer says what the property holds, unless it only parses a number.
    const isParsed = (kind === 'decimal' || kind === 'bigint') && types.includes(written);
    if (isParsed) return { kind, type: written, precision, scale };
    return { kind: BY_TYPE.get(written) ?? 'other', type: written };
  }
  if (kind === 'integer' && written === 'boolean') return { kind: 'boolean', type: written };
  if (!kind) return other;
  const type = types.includes(written) ? written : types[0];
  const isWide = kind === 'integer' && type !== 'number';
  return { kind: isWide ? 'bigint' : kind, type, length, precision, scale };
}

function membersOf(
  property: ts.PropertyDeclaration,
  option: ts.Expression | undefined,
  sources: Sources,
): Pick<Value, 'members' | 'enum'> | undefined {
  const given = option && sources.resolve(option);
  // `Object.values(Role)` lists what its argument does.
  const list = given && ts.isCallExpression(given) ? given.arguments[0] : given;
  const listed = list && listedBy(list, sources);
  const declared = [declarationOfType(property, sources), list && sources.declarationOf(list)]
    .filter((each) => each !== undefined)
    .find(ts.isEnumDeclaration);
  const named = declared?.members.map((member) => ({
    name: keyOf(member),
    value: sources.valueOfMember(member)!,
  }));
  if (declared && named?.length && (!listed || listed.length === named.length)) {
    return { members: named, enum: sources.exportNameOf(declared) ? declared : undefined };
  }
  const values = listed ?? literalsOf(property, sources);
  return values && { members: values.map((value) => ({ value })) };
}

function listedBy(given: ts.Expression, sources: Sources): (string | number)[] | undefined {
  const node = sources.resolve(given);
  const items = ts.isArrayLiteralExpression(node)
    ? node.elements
    : sources.optionsOf([node]).values();
  const valuesOf = (item: ts.Expression): unknown =>
    ts.isSpreadElement(item) ? listedBy(item.expression, sources) : sources.valueOf(item);
  return choosable([...items].flatMap(valuesOf));
}
