import { join } from 'node:path';
import { didYouMean, SetupError } from '../common/index.js';
import { FORM_STYLES, type FormStyle } from '../forms/index.js';
import type { MessageTexts } from '../mediator/index.js';
import type { Limits, RuntimeOptions, ViewOptions } from './options.js';

const DEFAULT_LIMITS: Limits = {
  bodySize: 2_000_000,
  fields: 25_000,
  values: 100_000,
  formRows: 2000,
  depth: 32,
  listLength: 10_000,
  uploadSize: 25_000_000,
};

/** The options, checked and with their defaults. */
export class Settings {
  readonly development: boolean;
  readonly locale: string;
  readonly locales: readonly string[];
  readonly localeFrom: RuntimeOptions['localeFrom'];
  readonly baseUrl?: string;
  readonly views: ViewOptions;
  readonly timeZone: string;
  readonly messages: MessageTexts;
  readonly limits: Limits;
  readonly trustedOrigins: ReadonlySet<string>;
  readonly csrfExclude: readonly string[];
  readonly formStyle: FormStyle;
  readonly reloadViews: boolean;
  readonly legacyViews: readonly string[];

  constructor(root: string, options: RuntimeOptions = {}) {
    const { NODE_ENV: mode, npm_lifecycle_script: script = '' } = process.env;
    // An unset NODE_ENV alone is not enough: many production servers leave it so.
    const isDevelopment = mode ? mode === 'development' : /\s(--watch|-w)\b/.test(script);
    const { locale = 'en', timeZone = 'UTC', baseUrl, csrf, forms, views } = options;
    const style = forms?.style ?? 'plain';
    this.development = options.development ?? isDevelopment;
    this.locale = localeFrom(locale);
    this.locales = [...new Set([this.locale, ...(options.locales ?? []).map(localeFrom)])];
    this.localeFrom = options.localeFrom;
    this.baseUrl =
      baseUrl &&
      check('baseUrl', baseUrl, 'an address such as "https://example.com"', () =>
        /^https?:\/\/[^?#]+$/.test(baseUrl),
      );
    this.views = views ?? {};
    this.timeZone = check('timeZone', timeZone, 'a name such as "Europe/Zurich"', () =>
      Intl.DateTimeFormat('en', { timeZone }),
    );
    this.messages = options.messages ?? {};
    this.limits = limitsFrom(options.limits);
    this.trustedOrigins = new Set(csrf?.trustedOrigins?.map(originFrom));
    this.csrfExclude = csrf?.exclude ?? [];
    this.formStyle = FORM_STYLES[style];
    check('forms.style', style, '"plain" or "bootstrap5"', () => this.formStyle);
    this.reloadViews = views?.reload ?? mode !== 'production';
    this.legacyViews = views?.legacy ?? [join(root, '../views'), join(root, '../../views')];
  }
}

function check<T>(option: string, value: T, expected: string, isValid: () => unknown): T {
  try {
    if (isValid()) return value;
  } catch {
    // Reported below, with the option's name.
  }
  throw new SetupError(`The option ${option} is ${JSON.stringify(value)}. Give ${expected}.`);
}

function localeFrom(tag: string): string {
  check('locale', tag, 'a tag such as "en-GB"', () => new Intl.Locale(tag));
  return new Intl.Locale(tag).baseName;
}

function originFrom(origin: string): string {
  const isOrigin = (): boolean => new URL(origin).href === `${new URL(origin).origin}/`;
  check('csrf.trustedOrigins', origin, 'an origin such as "https://example.com"', isOrigin);
  return new URL(origin).origin;
}

function limitsFrom(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(limits, name)) {
      throw new SetupError(`There is no limit "${name}".${didYouMean(name, Object.keys(limits))}`);
    }
    if (value === undefined) continue;
    limits[name as keyof Limits] = check(
      `limits.${name}`,
      value,
      'a whole number above 0',
      () => value > 0 && (Number.isInteger(value) || value === Infinity),
    );
  }
  return limits;
}
