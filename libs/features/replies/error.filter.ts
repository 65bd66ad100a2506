import { type ArgumentsHost, Catch, Injectable, Logger, NotFoundException } from '@nestjs/common';
import { BaseExceptionFilter, HttpAdapterHost } from '@nestjs/core';
import { Surroundings } from '../dispatch/surroundings.js';
import type { ViewOwner } from '../../views/index.js';
import { Exchange } from '../http/exchange.js';
import { NOTHING_HERE } from '../http/refusals.js';
import { type HttpRequest, isFromScript, pathOf } from '../http/request.js';
import { ErrorPage } from '../pages/error-page.js';
import { RouteTable } from '../routing/route-table.js';
import { Settings } from '../settings.js';
import { Problem } from './problem.js';

const ROOT: ViewOwner = { folder: '' };

/** Answers the failures of slices that none of the app's filters took. */
@Catch()
@Injectable()
export class ErrorFilter {
  private readonly logger = new Logger('FeatureFolders');

  constructor(
    private readonly host: HttpAdapterHost,
    private readonly table: RouteTable,
    private readonly settings: Settings,
    private readonly errorPage: ErrorPage,
    private readonly surroundings: Surroundings,
  ) {}

  catch(error: unknown, host: ArgumentsHost): Promise<void> | void {
    // Given nothing back, Nest's other transports apply their own defaults.
    if (host.getType() !== 'http') return;
    const adapter = this.host.httpAdapter;
    const [request, response] = host.getArgs<[HttpRequest, object]>();
    const exchange = Exchange.of(adapter, response, request);
    const endpoint = exchange.route ? undefined : this.table.match(request.method, pathOf(request));
    const route = exchange.route ?? endpoint?.route;
    const isLost = !endpoint && error instanceof NotFoundException && this.wantsPage(request);
    const owner = route?.slice ?? endpoint?.controllerView ?? (isLost ? ROOT : undefined);
    if (!owner || exchange.isAnswered) return new BaseExceptionFilter(adapter).catch(error, host);

    const known = isLost && !route ? new NotFoundException(NOTHING_HERE) : error;
    return this.answer(exchange, owner, known, route?.face === 'api');
  }

  private async answer(
    exchange: Exchange,
    owner: ViewOwner,
    error: unknown,
    isApi: boolean,
  ): Promise<void> {
    const problem = Problem.of(error, this.settings.development);
    if (problem.status === 500) this.logger.error(error);
    try {
      await this.surroundings.translations(exchange, owner, isApi);
      if (isApi || isFromScript(exchange.request)) problem.send(exchange);
      else await this.errorPage.send(exchange, owner, problem, error);
    } catch (failure) {
      // An expander, or a file of translations, may be just what failed.
      if (failure !== error) this.logger.error(failure);
      exchange.translations = undefined;
      if (!exchange.isAnswered) problem.send(exchange);
    }
  }

  private wantsPage({ headers }: HttpRequest): boolean {
    const hasPages = (): boolean =>
      this.table.slices.some(({ routes }) => routes[0].face === 'page');
    return Boolean(headers.accept?.includes('text/html')) && hasPages();
  }
}
