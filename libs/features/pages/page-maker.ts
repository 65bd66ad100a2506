import { Injectable } from '@nestjs/common';
import { Mediator } from '../../mediator/index.js';
import type { Rendering, Variant, ViewOwner } from '../../views/index.js';
import { FeatureSwitches } from '../areas/feature-switches.js';
import { Binders } from '../binding/binders.js';
import { LinkTargets } from '../routing/link-targets.js';
import { Settings } from '../settings.js';
import { AppViews } from './app-views.js';
import { PageContext, type PageServices } from './page-context.js';
import type { Visit } from './visit.js';

/** Begins a page, with or without a request. */
@Injectable()
export class PageMaker {
  private services?: PageServices;

  constructor(
    private readonly appViews: AppViews,
    private readonly settings: Settings,
    private readonly binders: Binders,
    private readonly targets: LinkTargets,
    private readonly mediator: Mediator,
    private readonly switches: FeatureSwitches,
  ) {}

  begin(owner: ViewOwner, variant: Variant, visit: Visit, model: unknown): Rendering<PageContext> {
    const { settings, binders, targets, mediator, switches } = this;
    this.services ??= {
      codec: binders.codec,
      style: settings.formStyle,
      targets,
      mediator,
      switches,
    };
    const data = { lang: variant.locale, variant: variant.values, path: visit.path };
    return this.appViews.views.begin(
      owner,
      variant,
      data,
      new PageContext(this.services, visit, model),
    );
  }
}
