import { HttpException, Injectable, StreamableFile } from '@nestjs/common';
import { overlay } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import {
  applyRowAction,
  type FormTree,
  isPassword,
  isTicked,
  MARKS,
  memberOf,
} from '../../forms/index.js';
import { type FieldErrors, ValidationException } from '../../mediator/index.js';
import { checkFormSize } from '../binding/form-size.js';
import { segmentsOf } from '../binding/form-tree.js';
import type { Layer } from '../binding/message-binder.js';
import { Forgery } from '../http/forgery.js';
import { isFromScript } from '../http/request.js';
import { Redirect, View } from '../outcomes.js';
import { PageRenderer } from '../pages/page-renderer.js';
import { Problem } from '../replies/problem.js';
import { LinkTargets } from '../routing/link-targets.js';
import type { Slice } from '../routing/slice.js';
import { Settings } from '../settings.js';
import type { ActionCall } from './action-call.js';
import { keyFrom } from './key-from.js';
import { RequestBinder } from './request-binder.js';

/** A slice as a page. Each method gives a model, a `View`, a `Redirect` or a file. */
@Injectable()
export class PageFace {
  constructor(
    private readonly binder: RequestBinder,
    private readonly forgery: Forgery,
    private readonly targets: LinkTargets,
    private readonly pages: PageRenderer,
    private readonly settings: Settings,
  ) {}

  async get(call: ActionCall, body?: Layer): Promise<unknown> {
    const { query, command } = call.route.slice;
    if (query) return call.query(await this.binder.bind(call, query, { body }));
    // `action` would send the command, which a GET must never do.
    return command ? this.binder.bind(call, command, { pathOnly: true }) : call.action();
  }

  async post(call: ActionCall): Promise<unknown> {
    const { route, exchange } = call;
    const type = route.slice.command!;
    this.forgery.checkOrigin(route, exchange.request);
    const body = await this.binder.body(call);
    this.forgery.checkToken(route, exchange, body.input);
    const hasForm = this.pages.hasView(route.slice);
    const pressed = memberOf(body.input, MARKS.pressed);
    // A row's button holds a field's name, so it is held to the same limits.
    if (typeof pressed === 'string') segmentsOf(pressed, this.settings.limits);
    if (
      hasForm &&
      body.source === 'form' &&
      applyRowAction(body.input as FormTree, shapeOf(type))
    ) {
      return this.showAgain(call, body, {}, 200);
    }
    try {
      exchange.command = await this.binder.bind(call, type, { body });
      const outcome = await call.action(exchange.command);
      const isAnswer = [Redirect, View, StreamableFile].some((kind) => outcome instanceof kind);
      return isAnswer ? outcome : this.redirectAfter(route.slice, outcome, exchange.command);
    } catch (error) {
      // Answered here, so that forms keep working under an app's catch-all filter.
      if (!(error instanceof HttpException) || ![400, 409, 422].includes(error.getStatus()))
        throw error;
      if (isFromScript(exchange.request)) return Problem.of(error);
      if (!hasForm) throw error;
      const { status, detail, errors = { '': [detail] } } = Problem.of(error).translated(exchange);
      return this.showAgain(call, body, errors, status);
    }
  }

  /** The page as a GET would show it, with what was typed in place of the stored values. */
  private async showAgain(
    call: ActionCall,
    body: Layer,
    errors: FieldErrors,
    status: number,
  ): Promise<unknown> {
    const { exchange, route } = call;
    const shape = shapeOf(route.slice.command!);
    try {
      checkFormSize(body.input, shape, this.settings.limits);
    } catch (error) {
      // The error page can at least say what was wrong with it.
      const whole = [(error as Error).message, ...(errors[''] ?? [])];
      throw new ValidationException({ ...errors, '': whole });
    }
    const page = await this.get(call).catch((error: unknown) => {
      // The query may need a field that only the form has.
      if (!(error instanceof HttpException) || error.getStatus() !== 400) throw error;
      return this.get(call, body);
    });
    if (page instanceof Redirect || page instanceof StreamableFile) return page;

    // For inputs that a template writes by hand.
    const typed: Record<string, unknown> = {};
    for (const field of shape.fields.values()) {
      if (!field.bound || isPassword(field) || field.name in (exchange.request.params ?? {}))
        continue;
      const input = memberOf(body.input, field.name);
      const bound = (exchange.command as Record<string, unknown> | undefined)?.[field.name];
      if (field.type.kind === 'boolean') typed[field.name] = bound ?? [input].flat().some(isTicked);
      else if (typeof input === 'string' && field.type.kind !== 'list')
        typed[field.name] = bound ?? input;
    }
    exchange.postedForm = { typed: body.input as object, errors };
    exchange.status = status;
    return page instanceof View
      ? new View(page.name, overlay(page.model, typed))
      : overlay(page, typed);
  }

  private redirectAfter(slice: Slice, result: unknown, command: object): Redirect {
    const { redirectTo } = slice.options;
    const target = redirectTo
      ? this.targets.get(redirectTo())
      : this.targets.beside(slice, 'index', 'page');
    if (!target) return new Redirect(this.targets.homeOf(slice));
    const params: Record<string, unknown> = {};
    for (const name of new Set(['id', ...(target.shape?.fields.keys() ?? [])])) {
      if (target.inPath(name) || (name === 'id' && redirectTo))
        params[name] = keyFrom(name, result, command);
    }
    return new Redirect(target.url(params));
  }
}
