import { typeErrorsIn } from '../support/type-errors.js';

test('the compiler checks field names and paths', () => {
  expect(typeErrorsIn('test/data/types.check.ts')).toEqual([]);
});
