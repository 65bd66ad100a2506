import { IntlMessageFormat } from 'intl-messageformat';
import { didYouMean } from '../../../common/index.js';
import { catalogOf, DEFAULTS, type ViewFile } from '../../../views/index.js';
import type { Rule } from '../helpers.js';

type Ast = ReturnType<IntlMessageFormat['getAst']>;

const DOTTED_KEY = /^[a-z]\w*(\.\w+)+$/;

export const textRules: Record<string, Rule> = {
  t({ args: [given], options, scope }, session) {
    const { translations, verdicts } = session;
    if (given?.text === undefined) return;
    const { text: key, place } = given;
    const files = scope.lookup.memoOf(translations, () =>
      translations.languages.flatMap((language) => scope.lookup.translationsIn(language)),
    );
    if (!files.every((file) => translations.isReadable(file))) return;
    const texts = files
      .map((file) => catalogOf(file).get(key))
      .filter((text) => text !== undefined);

    // A key with no translation is its own text, which is all that an app of one language needs.
    if (texts.length === 0 && !scope.isStray && !files.some((file) => isLeftEmpty(file, key))) {
      const own = files.filter(({ path }) => !path.startsWith(DEFAULTS));
      const known = own.flatMap((file) => [...catalogOf(file).keys()]);
      const isSlip = DOTTED_KEY.test(key) || (/^[a-z]\w*$/.test(key) && didYouMean(key, known));
      if (translations.isTranslated || isSlip) {
        const message = `No file of translations has the key "${key}".`;
        const problem = { kind: 'translation' as const, message, name: key, known };
        return session.unknown(place, scope, problem, session.unreadSources);
      }
    }
    const messages = texts.length > 0 || options.size === 0 ? texts : [key];
    const name = messages.flatMap(placeholdersOf).find((each) => !options.has(each));
    if (name === undefined) return verdicts.pass(place, 'translation');
    const message = `The text for "${key}" needs a value for {${name}}.`;
    verdicts.fail(place, scope, { kind: 'translation', message });
  },
};

/** Tools leave what is not translated yet empty. Its key is known all the same. */
function isLeftEmpty({ text }: ViewFile, key: string): boolean {
  const compact = text.replace(/"\s*:\s*""/g, '":""');
  return [key, key.split('.').at(-1)].some((name) =>
    compact.includes(`${JSON.stringify(name)}:""`),
  );
}

function placeholdersOf(text: string): string[] {
  // Those in the branches of a plural or a select are needed only if that branch is taken.
  const namesIn = (ast: Ast): string[] =>
    ast.flatMap((part) => (part.type !== 0 && 'value' in part ? [part.value] : []));
  try {
    const format = text.includes('{') && new IntlMessageFormat(text, 'en', {}, { ignoreTag: true });
    return format ? namesIn(format.getAst()) : [];
  } catch {
    return [];
  }
}
