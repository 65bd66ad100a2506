import fc from 'fast-check';
import Handlebars from 'handlebars';
import { escape } from './html.js';

test('text is escaped as Handlebars escapes it', () => {
  const texts = fc.oneof(
    fc.string({ maxLength: 4 }),
    fc.string({ unit: 'binary', size: 'medium' }),
  );
  const property = fc.property(texts, (text) => {
    expect(escape(text)).toBe(Handlebars.escapeExpression(text));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
