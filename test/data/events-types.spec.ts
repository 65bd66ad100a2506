import { typeErrorsIn } from '../support/type-errors.js';

test("the compiler checks property names, conditions and a handler's event", () => {
  expect(typeErrorsIn('test/data/events-types.check.ts')).toEqual([]);
});
