import { resolve } from 'node:path';
import { SetupError } from '../../common/index.js';

/** The text as the app's Prettier would write it. With no Prettier, as it is. */
export async function formatted(path: string, text: string): Promise<string> {
  const prettier = (await import('prettier').catch(() => undefined))?.default;
  // Prettier's Handlebars is Ember's, which has no partials and drops the doctype.
  if (!prettier || path.endsWith('.hbs')) return text;
  const filepath = resolve(path);
  const options = await prettier.resolveConfig(filepath, { editorconfig: true });
  try {
    return await prettier.format(text, { ...(options ?? { singleQuote: true }), filepath });
  } catch (cause) {
    throw new SetupError(`Prettier cannot read ${path}: ${(cause as Error).message}`, { cause });
  }
}
