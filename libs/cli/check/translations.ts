import { posix } from 'node:path';
import { catalogOf, DEFAULTS, kindOf, languageChain, type ViewFile } from '../../views/index.js';
import type { App } from '../app/app.js';
import { pathOf } from '../app/view-files.js';

/** The app's files of translations that can be read. */
export class Translations {
  private readonly files: ReadonlySet<ViewFile>;
  readonly languages: readonly string[];
  /** It has texts in a language that is not its own. */
  readonly isTranslated: boolean;

  constructor(
    { views: { all, locale }, reader }: App,
    onBroken: (file: ViewFile, error: unknown) => void,
  ) {
    const files = all.filter((file) => kindOf(file.path) === 'translations');
    const own = files.filter(
      (file) => !file.path.startsWith(DEFAULTS) && !reader.isInPackage(pathOf(file)),
    );
    const ownLanguages = languageChain(locale);
    this.languages = [...new Set(files.map(languageOf))];
    this.isTranslated = own.some((file) => !ownLanguages.includes(languageOf(file)));
    this.files = new Set(
      files.filter((file) => {
        try {
          return catalogOf(file);
        } catch (error) {
          return void onBroken(file, error);
        }
      }),
    );
  }

  isReadable(file: ViewFile): boolean {
    return this.files.has(file);
  }
}

function languageOf({ path }: ViewFile): string {
  return posix.basename(path).split('.')[0];
}
