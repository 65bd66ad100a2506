import {
  type CanActivate,
  type ExecutionContext,
  Inject,
  Injectable,
  NotFoundException,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { NOTHING_HERE } from '../../features/index.js';
import { Mediator } from '../../mediator/index.js';
import { Access } from '../access/access.js';
import { Errand } from '../access/errand.js';
import { Catalog } from '../model/catalog.js';
import type { AdminRequest, Authorizer } from '../options.js';
import { specOf } from './slice-spec.js';

export const AUTHORIZER = Symbol('Authorizer');

const errands = new WeakMap<object, Errand>();

/** Only the guard makes one, so no action can run without it. */
export function errandOf(request: object): Errand {
  return errands.get(request)!;
}

/** Asks for a slice's scopes before any of its input is read. */
@Injectable()
export class AdminGuard implements CanActivate {
  constructor(
    private readonly catalog: Catalog,
    private readonly mediator: Mediator,
    private readonly host: HttpAdapterHost,
    @Inject(AUTHORIZER) private readonly authorizer: Authorizer,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const [request, response] = context.getArgs<[AdminRequest, object]>();
    const { httpAdapter } = this.host;
    httpAdapter.setHeader(response, 'Cache-Control', 'private, no-store');
    if (!httpAdapter.getHeader(response, 'X-Frame-Options')) {
      httpAdapter.setHeader(response, 'X-Frame-Options', 'SAMEORIGIN');
    }
    const spec = specOf(context.getClass());
    const access = new Access(request, this.catalog, this.authorizer);
    const resource = spec.listing && this.catalog.of(spec.listing);
    for (const scope of spec.scopes) await access.require(scope, resource);
    const collection = resource?.collections.find(({ name }) => name === spec.collection);
    if (spec.collection && !collection) {
      throw new NotFoundException(NOTHING_HERE);
    }
    if (collection) for (const scope of spec.scopes) await access.require(scope, collection.target);
    errands.set(request, new Errand(access, this.mediator, resource!, collection));
    return true;
  }
}
