import { Inject, Injectable, Optional } from '@nestjs/common';
import { AsyncValue } from '../common/index.js';
import { DEFAULT_MESSAGES } from './default-messages.js';

export type MessageKey = keyof typeof DEFAULT_MESSAGES;

/** Texts by rule name, with `{label}`, `{0}` and `{1}` in them. Custom rules' names work too. */
export type MessageTexts = { [Key in MessageKey | (string & {})]?: string };

/** Gives a key's translation, if it has one. */
export type Translations = (key: string) => string | undefined;

export const MESSAGE_TEXTS = Symbol('MESSAGE_TEXTS');

/** Words every error that an end user reads. */
@Injectable()
export class ErrorMessages {
  private readonly language = new AsyncValue<Translations>();
  private readonly texts: ReadonlyMap<string, string | undefined>;

  constructor(@Optional() @Inject(MESSAGE_TEXTS) replaced: MessageTexts = {}) {
    this.texts = new Map(Object.entries({ ...DEFAULT_MESSAGES, ...replaced }));
  }

  /** Words the errors of `work` in another language. */
  within<T>(translations: Translations, work: () => T): T {
    return this.language.run(translations, work);
  }

  /** A label, or a message that a decorator gives. */
  readonly translate = (text: string): string => this.language.get()?.(text) ?? text;

  has(key: string): key is MessageKey {
    return this.templateOf(key) !== undefined;
  }

  text(key: MessageKey, label = '', ...args: readonly unknown[]): string {
    return (this.templateOf(key) ?? '').replace(/\{(label|\d)\}/g, (_, name: string) =>
      name === 'label' ? this.translate(label) : this.show(args[Number(name)], key),
    );
  }

  private templateOf(key: string): string | undefined {
    return this.language.get()?.(`errors.${key}`) ?? this.texts.get(key);
  }

  private show(argument: unknown, key: MessageKey): string {
    // These are names of things. All other arguments are values, which a client must send as they are.
    return show(key === 'inUseBy' ? (argument as string[]).map(this.translate) : argument);
  }
}

function show(argument: unknown): string {
  if (typeof argument === 'function') return show((argument as () => unknown)());
  if (argument instanceof Date) return argument.toISOString().replace('T00:00:00.000Z', '');
  return Array.isArray(argument) ? argument.map(show).join(', ') : String(argument);
}
