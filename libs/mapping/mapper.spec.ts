import { Test } from '@nestjs/testing';
import { Type } from 'class-transformer';
import { Mapper, MappingModule, MappingProfile } from './index.js';

class Line {
  constructor(
    public product = '',
    public price = 0,
  ) {}
}
class Order {
  number = 7;
  buyer: { name: string; address: { city: string } } | null = {
    name: 'Ann',
    address: { city: 'Oslo' },
  };
  @Type(() => Line) lines = [new Line('Tea', 0.2), new Line('Bun', 0.1)];

  get code(): string {
    return `#${this.number}`;
  }
}
class LineView {
  product: string;
}
class OrderView {
  id: number;
  code: string;
  title: string;
  buyerAddressCity: string | null;
  lineCount: number;
  total: number;
  isLarge: boolean;
  lines: LineView[];
  note = 'none';
}
class Summary {
  number: number;
  buyerName = 'nobody';
}

async function mapperWith(declare: (createMap: MappingProfile['createMap']) => unknown) {
  class Profile extends MappingProfile {
    configure() {
      declare(this.createMap.bind(this));
    }
  }
  const module = await Test.createTestingModule({
    imports: [MappingModule],
    providers: [Profile],
  }).compile();
  return (await module.init()).get(Mapper);
}

let mapper: Mapper;
beforeAll(async () => {
  mapper = await mapperWith((createMap) =>
    createMap(Order, OrderView)
      .forMember('id', (m) => m.from('number'))
      .forMember('title', (m) => m.format('{code} for {buyer.name}'))
      .forMember('total', (m) => m.sum('lines.price'))
      .forMember('isLarge', (m) => m.from((order) => order.lines.length > 1))
      .forMember('lines', (m) => m.from('lines').to(LineView).orderBy('product'))
      .ignore('note')
      .reverseMap()
      .ignore('lines'),
  );
});

test('maps by name, getter, flattening and rule', () => {
  const view = mapper.map(new Order(), OrderView);
  expect(view).toEqual({
    id: 7,
    code: '#7',
    title: '#7 for Ann',
    buyerAddressCity: 'Oslo',
    lineCount: 2,
    total: 0.3,
    isLarge: true,
    lines: [{ product: 'Bun' }, { product: 'Tea' }],
    note: 'none',
  });
  expect(view.lines[0]).toBeInstanceOf(LineView);
});

test('a pair with no profile, and a plain object, are mapped by name', () => {
  const sources = [new Order(), { number: 1, buyer: null }, { number: 2 }];
  expect(mapper.mapArray(sources, Summary)).toEqual([
    { number: 7, buyerName: 'Ann' },
    { number: 1, buyerName: null },
    { number: 2, buyerName: 'nobody' },
  ]);
});

test('a reverse map undoes a rename, skips undefined, and may leave fields without a source', () => {
  expect(mapper.mapOnto(Object.assign(new OrderView(), { id: 9 }), new Order())).toMatchObject({
    number: 9,
    buyer: { name: 'Ann' },
  });
  expect(mapper.mapOnto(new OrderView(), new Order()).number).toBe(7);
});

test('a field with no source, and a pair declared twice, stop the start', async () => {
  await expect(mapperWith((createMap) => createMap(Line, Summary))).rejects.toThrow(
    'The map from Line to Summary in Profile cannot fill "number"',
  );
  await expect(
    mapperWith((createMap) => [
      createMap(Line, LineView),
      createMap(Line, LineView).ignore('product'),
    ]),
  ).rejects.toThrow('declared in both');
});

test('a target that was not awaited is named as such', () => {
  expect(() => mapper.mapOnto(new Order(), Promise.resolve())).toThrow('Await the target first.');
});
