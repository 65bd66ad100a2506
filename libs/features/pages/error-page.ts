import { Injectable, Logger } from '@nestjs/common';
import { distinctMessages } from '../../fields/index.js';
import { TemplateError, ViewNotFoundError, type ViewOwner } from '../../views/index.js';
import type { Exchange } from '../http/exchange.js';
import type { Problem } from '../replies/problem.js';
import { Settings } from '../settings.js';
import { PageRenderer } from './page-renderer.js';

const BUILT_IN: ViewOwner = { folder: '', isBuiltIn: true };

/** Shows a failure with the `error` view. */
@Injectable()
export class ErrorPage {
  private readonly logger = new Logger('FeatureFolders');

  constructor(
    private readonly pages: PageRenderer,
    private readonly settings: Settings,
  ) {}

  async send(
    exchange: Exchange,
    owner: ViewOwner,
    problem: Problem,
    error: unknown,
  ): Promise<void> {
    const { status, detail, errors = {} } = problem.translated(exchange);
    const title = exchange.translations?.(problem.title) ?? problem.title;
    const model = { status, title, detail, errors: distinctMessages(errors) };
    const sendWith = (views: ViewOwner, debug?: object): Promise<void> =>
      this.pages.send(exchange, views, 'error', { ...model, debug }, true);
    exchange.status = status;
    exchange.postedForm = undefined;
    const { development } = this.settings;
    // The app's own error view would not show the cause.
    if (development && status === 500) return sendWith(BUILT_IN, debugOf(error));
    try {
      await sendWith(owner);
    } catch (failure) {
      // The app's layout, or its data, may be just what is broken.
      this.logger.error(failure);
      await sendWith(BUILT_IN, development ? debugOf(failure) : undefined);
    }
  }
}

function debugOf(error: unknown): object {
  const place = error instanceof TemplateError ? error.place : undefined;
  const cause = error instanceof TemplateError ? error.cause : error;
  const at = place?.line ?? 0;
  const lines = place?.source
    .split('\n')
    .map((text, index) => ({ number: index + 1, text, isAtFault: index + 1 === at }))
    .filter(({ number }) => at > 0 && Math.abs(number - at) <= 4);
  const isMiss = cause instanceof ViewNotFoundError;
  const message = cause instanceof Error ? cause.message : String(cause);
  return {
    message: isMiss ? message.split('\n', 1)[0] : message,
    file: place && (at ? `${place.file}:${at}` : place.file),
    lines,
    searched: isMiss ? cause.searched : undefined,
    stack: isMiss || lines?.length ? undefined : (cause as Error | undefined)?.stack,
  };
}
