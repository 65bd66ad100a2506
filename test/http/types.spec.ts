import { typeErrorsIn } from '../support/type-errors.js';

test('the compiler checks messages, results, links and error paths', () => {
  expect(typeErrorsIn('test/http/types.check.ts')).toEqual([]);
});
