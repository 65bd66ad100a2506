import { Injectable } from '@nestjs/common';
import { didYouMean, SetupError } from '../../common/index.js';
import type { Translations } from '../../mediator/index.js';
import type { Variant, ViewOwner } from '../../views/index.js';
import type { Exchange } from '../http/exchange.js';
import { AppViews } from '../pages/app-views.js';
import { Settings } from '../settings.js';
import type { ViewExpander } from './expanders.js';
import { Locales } from './locales.js';
import { ViewRequest } from './view-request.js';

const MAX_VALUE_LENGTH = 200;

/** Works out which look, and which language, a request gets. */
@Injectable()
export class Variants {
  private readonly locales: Locales;
  private found?: readonly ViewExpander[];

  constructor(
    private readonly settings: Settings,
    private readonly appViews: AppViews,
  ) {
    this.locales = new Locales(settings.locales, settings.locale);
  }

  get expanders(): readonly ViewExpander[] {
    if (this.found) return this.found;
    const expanders = (this.settings.views.expanders ?? []).map((each) =>
      this.appViews.instanceOf(each),
    );
    const twice = expanders.find(
      ({ name }, index) => expanders.findIndex((other) => other.name === name) < index,
    );
    if (twice)
      throw new SetupError(`Two view expanders are named "${twice.name}". Keep or rename one.`);
    return (this.found = expanders);
  }

  /** With `languageOnly`, no expander runs: REST has no views. */
  of(exchange: Exchange, languageOnly = false): Variant | Promise<Variant> {
    const expanders = languageOnly ? [] : this.expanders;
    if (expanders.length === 0 && this.settings.locales.length < 2)
      return this.appViews.views.plain;
    return (exchange.variant ??= this.read(exchange, expanders));
  }

  /** For rendering with no request. */
  from(
    given: Readonly<Record<string, string | undefined>> = {},
    asked = this.settings.locale,
  ): Variant {
    const names = this.expanders.map(({ name }) => name);
    const unknown = Object.keys(given).find((name) => !names.includes(name));
    if (unknown)
      throw new SetupError(`There is no view expander "${unknown}".${didYouMean(unknown, names)}`);
    const locale = this.locales.match(asked) ?? this.settings.locale;
    const values: typeof given = { language: locale, ...given };
    return this.build(
      this.expanders,
      names.map((name) => values[name]),
      locale,
    );
  }

  /** Undefined if the folder has no translations in that language. */
  translationsOf(owner: ViewOwner, variant: Variant): Translations | undefined {
    const { texts } = this.appViews.views.lookupOf(owner, variant);
    if (texts.isEmpty) return undefined;
    const { locale, messages } = this.settings;
    if (variant.locale.split('-', 1)[0] !== locale.split('-', 1)[0]) return texts.find;
    // The option `messages` is written in the app's own language, and goes first there.
    return (key) =>
      (key.startsWith('errors.') ? messages[key.slice('errors.'.length)] : undefined) ??
      texts.find(key);
  }

  private async read(exchange: Exchange, expanders: readonly ViewExpander[]): Promise<Variant> {
    const { locale, locales, localeFrom } = this.settings;
    const request = new ViewRequest(exchange);
    request.locale =
      locales.length < 2 ? locale : this.locales.of(request, await localeFrom?.(request));
    const values = await Promise.all(expanders.map(async (expander) => expander.value(request)));
    return this.build(expanders, values, request.locale);
  }

  private build(
    expanders: readonly ViewExpander[],
    given: readonly (string | undefined)[],
    locale: string,
  ): Variant {
    const active = expanders
      .map((expander, index) => ({ expander, value: given[index] ?? '' }))
      .filter(({ value }) => value !== '' && value.length <= MAX_VALUE_LENGTH);
    const values = Object.fromEntries(active.map(({ expander, value }) => [expander.name, value]));
    return { key: JSON.stringify([locale, values]), locale, values, expand: expansionOf(active) };
  }
}

/** The first expander outranks the second, and so on. */
function expansionOf(
  active: readonly { expander: ViewExpander; value: string }[],
): Variant['expand'] {
  return (location) =>
    active.reduce(
      (places, { expander, value }) => places.flatMap((place) => expander.expand(place, value)),
      [location],
    );
}
