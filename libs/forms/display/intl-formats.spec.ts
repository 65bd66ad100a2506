import fc from 'fast-check';
import { numberFormat, quickly } from './intl-formats.js';

test('numbers are written as Intl writes them', () => {
  const locales = ['en', 'de', 'de-CH', 'fr', 'es', 'pl', 'pt-PT', 'en-IN', 'ar-EG', 'fa', 'ja'];
  const numbers = fc.oneof(
    fc.double(),
    fc.double({ min: 0, max: 1e13 }),
    fc.nat(),
    fc.nat(2_000_000).map((cents) => cents / 100),
  );
  const property = fc.property(
    fc.constantFrom(...locales),
    fc.constantFrom(undefined, 0, 2, 4, 20),
    fc.constantFrom(undefined, undefined, 'EUR', 'JPY'),
    numbers,
    (locale, decimals, currency, value) => {
      const format = numberFormat(locale, decimals, currency);
      expect(quickly(format)(value + 0)).toBe(format.format(value + 0));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
