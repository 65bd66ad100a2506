import { Type } from 'class-transformer';
import * as cv from 'class-validator';
import fc from 'fast-check';
import { ErrorMessages, Errors, RuleChecker } from '../../libs/mediator/index.js';

const checker = new RuleChecker(new ErrorMessages());

async function ours(message: object): Promise<Record<string, string[]>> {
  const errors = new Errors();
  await checker.check(message, errors);
  return errors.toJSON();
}

/** The messages of `validate()`, by paths that are spelled as ours are. */
async function theirs(message: object): Promise<Record<string, string[]>> {
  const flatten = (error: cv.ValidationError, parent: string): [string, string[]][] => {
    const { property, constraints, children = [] } = error;
    const path = /^\d/.test(property) ? `${parent}[${property}]` : `${parent}.${property}`;
    const inner = children.flatMap((child) => flatten(child, path));
    return constraints ? [[path.slice(1), Object.values(constraints)], ...inner] : inner;
  };
  const errors = await cv.validate(message, { forbidUnknownValues: false });
  return Object.fromEntries(errors.flatMap((error) => flatten(error, '')));
}

const pathsOf = (errors: object) => Object.keys(errors).sort();
const custom = (name: string, validate: (value: any, args: any) => any) => (options: object) =>
  cv.ValidateBy({ name, validator: { validate } }, options);

const RULES: Record<string, (options: cv.ValidationOptions) => PropertyDecorator> = {
  defined: cv.IsDefined,
  notEmpty: cv.IsNotEmpty,
  text: cv.IsString,
  int: cv.IsInt,
  flag: cv.IsBoolean,
  date: cv.IsDate,
  positive: cv.IsPositive,
  number: (options) => cv.IsNumber({}, options),
  email: (options) => cv.IsEmail({}, options),
  min: (options) => cv.Min(2, options),
  length: (options) => cv.Length(2, 4, options),
  among: (options) => cv.IsIn(['ab', 3], options),
  pattern: (options) => cv.Matches(/^a/, options),
  size: (options) => cv.ArrayMinSize(2, options),
  same: custom('same', (value, { object }) => value === object.a),
  later: custom('later', async (value) => typeof value === 'number'),
  truthy: custom('truthy', (value) => value),
  optional: () => cv.IsOptional(),
  when: () => cv.ValidateIf((owner) => owner.b !== 3),
  ruleWhen: (options) => cv.IsNegative({ ...options, validateIf: (owner) => owner.c !== 3 }),
};

const single = fc.oneof(
  fc.constantFrom<unknown>(undefined, null, '', 'ab', 'a@b.co', 3, 0, true, NaN, new Date(0), {}),
  fc.string({ maxLength: 5 }),
  fc.double(),
);
const value = fc.oneof({ arbitrary: single, weight: 4 }, fc.array(single, { maxLength: 3 }));
const values = fc.record({ a: value, b: value, c: value });
const few = fc.shuffledSubarray(Object.keys(RULES), { maxLength: 3 });
const layout = fc.record({ a: few, b: few, c: few });

function classOf(rules: Record<string, string[]>, each = false, base: any = class {}) {
  const type = class extends base {};
  for (const [field, some] of Object.entries(rules)) {
    for (const name of some) RULES[name]({ message: name, each })(type.prototype, field);
  }
  return type;
}

const holds = (property: fc.IAsyncProperty<any>) => fc.assert(property, { seed: 1, numRuns: 400 });

test('the same fields fail, for the rules that class-validator names', () =>
  holds(
    fc.asyncProperty(layout, layout, values, async (inherited, own, given) => {
      const message = Object.assign(new (classOf(own, false, classOf(inherited)))(), given);
      const [found, expected] = [await ours(message), await theirs(message)];
      expect(pathsOf(found)).toEqual(pathsOf(expected));
      // Ours leaves out what only follows from a missing value or a wrong type.
      for (const path in found) expect(expected[path]).toEqual(expect.arrayContaining(found[path]));
    }),
  ));

test('`each` rules fail the same fields', () =>
  holds(
    fc.asyncProperty(layout, values, async (rules, given) => {
      const message = Object.assign(new (classOf(rules, true))(), given);
      const fields = new Set(pathsOf(await ours(message)).map((path) => path[0]));
      expect([...fields]).toEqual(pathsOf(await theirs(message)));
    }),
  ));

test('nested objects and lists fail at the same paths', () =>
  holds(
    fc.asyncProperty(
      layout,
      values,
      fc.array(values, { maxLength: 3 }),
      async (rules, one, many) => {
        const Item = classOf(rules);
        class Message {
          @cv.ValidateNested() @Type(() => Item) one: object = Object.assign(new Item(), one);
          @cv.ValidateNested({ each: true }) @Type(() => Item) many: object[];
        }
        const message = new Message();
        message.many = many.map((given) => Object.assign(new Item(), given));
        expect(pathsOf(await ours(message))).toEqual(pathsOf(await theirs(message)));
      },
    ),
  ));

describe('on purpose, unlike class-validator', () => {
  class Line {
    @cv.Min(1) quantity = 0;
  }
  const both = async (message: object) => ({
    ours: pathsOf(await ours(message)),
    theirs: pathsOf(await theirs(message)),
  });

  test('a nested object is checked without @ValidateNested', async () => {
    class Message {
      @Type(() => Line) line: Line = new Line();
    }
    expect(await both(new Message())).toEqual({ ours: ['line.quantity'], theirs: [] });
  });

  test('a required nested object must be present', async () => {
    class Message {
      @cv.ValidateNested() @Type(() => Line) line: Line;
    }
    expect(await both(new Message())).toEqual({ ours: ['line'], theirs: [] });
  });

  test('`each` rules name the item, and cover dictionaries', async () => {
    class Message {
      @cv.Min(1, { each: true }) list: number[] = [1, 0];
      @cv.Min(1, { each: true }) bad: Record<string, number> = { a: 1, b: 0 };
      @cv.Min(1, { each: true }) good: Record<string, number> = { a: 1 };
    }
    expect(await both(new Message())).toEqual({
      ours: ['bad[b]', 'list[1]'],
      theirs: ['bad', 'good', 'list'],
    });
  });

  test('a stock rule that throws has failed', async () => {
    class Message {
      @cv.IsNumber({ maxDecimalPlaces: 2 }) price: number = 1e-7;
    }
    expect(pathsOf(await ours(new Message()))).toEqual(['price']);
    await expect(theirs(new Message())).rejects.toThrow(TypeError);
  });
});
