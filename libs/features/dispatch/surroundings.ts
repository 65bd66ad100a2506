import { Injectable, NotFoundException } from '@nestjs/common';
import { ErrorMessages, type Translations } from '../../mediator/index.js';
import type { ViewOwner } from '../../views/index.js';
import type { Switchboard } from '../areas/area.js';
import { FeatureSwitches } from '../areas/feature-switches.js';
import type { Exchange } from '../http/exchange.js';
import { NOTHING_HERE } from '../http/refusals.js';
import { AppViews } from '../pages/app-views.js';
import type { Route } from '../routing/slice.js';
import { Variants } from '../variants/variants.js';

/** What holds around a slice's request: whether the slice is on, and the language of its errors. */
@Injectable()
export class Surroundings implements Switchboard {
  constructor(
    private readonly variants: Variants,
    private readonly switches: FeatureSwitches,
    private readonly messages: ErrorMessages,
    private readonly appViews: AppViews,
  ) {}

  async check(exchange: Exchange, folder: string): Promise<void> {
    if (this.switches.isUnused) return;
    const { tenant } = (await this.variants.of(exchange)).values;
    if (!this.switches.isOn(folder, tenant)) throw new NotFoundException(NOTHING_HERE);
  }

  run<T>(exchange: Exchange, { slice, face }: Route, work: () => Promise<T>): Promise<T> {
    const withLanguage = (): Promise<T> => {
      const translations = this.translations(exchange, slice, face === 'api');
      const go = (found?: Translations): Promise<T> =>
        found ? this.messages.within(found, work) : work();
      return translations instanceof Promise ? translations.then(go) : go(translations);
    };
    return this.switches.isUnused
      ? withLanguage()
      : this.check(exchange, slice.folder).then(withLanguage);
  }

  /** Also notes them on the exchange. It waits only if the app has variants, or a view changed. */
  translations(
    exchange: Exchange,
    owner: ViewOwner,
    languageOnly: boolean,
  ): Translations | undefined | Promise<Translations | undefined> {
    const loading = this.appViews.views.store.refresh();
    const variant = this.variants.of(exchange, languageOnly);
    if (!loading && !(variant instanceof Promise)) {
      return (exchange.translations = this.variants.translationsOf(owner, variant));
    }
    return Promise.all([variant, loading]).then(
      ([found]) => (exchange.translations = this.variants.translationsOf(owner, found)),
    );
  }
}
