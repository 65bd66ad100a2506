import { Inject, Injectable, Optional } from '@nestjs/common';
import { DEFAULT_MESSAGES } from './default-messages.js';

export type MessageKey = keyof typeof DEFAULT_MESSAGES;

/** Texts by rule name, with `{label}`, `{0}` and `{1}` in them. Custom rules' names work too. */
export type MessageTexts = { [Key in MessageKey | (string & {})]?: string };

export const MESSAGE_TEXTS = Symbol('MESSAGE_TEXTS');

/** Words every error that an end user reads. */
@Injectable()
export class ErrorMessages {
  private readonly texts: ReadonlyMap<string, string | undefined>;

  constructor(@Optional() @Inject(MESSAGE_TEXTS) replaced: MessageTexts = {}) {
    this.texts = new Map(Object.entries({ ...DEFAULT_MESSAGES, ...replaced }));
  }

  has(key: string): key is MessageKey {
    return this.texts.get(key) !== undefined;
  }

  text(key: MessageKey, label = '', ...args: readonly unknown[]): string {
    return (this.texts.get(key) ?? '').replace(/\{(label|\d)\}/g, (_, name: string) =>
      name === 'label' ? label : show(args[Number(name)]),
    );
  }
}

function show(argument: unknown): string {
  if (typeof argument === 'function') return show((argument as () => unknown)());
  if (argument instanceof Date) return argument.toISOString().replace('T00:00:00.000Z', '');
  return Array.isArray(argument) ? argument.map(show).join(', ') : String(argument);
}
