import { ForbiddenException, HttpException } from '@nestjs/common';
import type { Catalog } from '../model/catalog.js';
import type { Resource } from '../model/resource.js';
import type { AdminRequest, AdminScope, Authorizer } from '../options.js';
import { Rows } from './rows.js';

const FORBIDDEN = 'You are not allowed to do this.';

/** What one request may do and see. The app is asked each question once. */
export class Access {
  private readonly answers = new Map<string, Promise<boolean>>();
  private readonly visible = new Map<Resource, Promise<Rows>>();

  constructor(
    readonly request: AdminRequest,
    readonly catalog: Catalog,
    private readonly authorizer: Authorizer,
  ) {}

  /** A refusal that the app throws is a no, as a page also asks about each link that it offers. */
  async may(scope: AdminScope, resource?: Resource): Promise<boolean> {
    try {
      return await this.ask(scope, resource);
    } catch (error) {
      if (error instanceof HttpException && error.getStatus() < 500) return false;
      throw error;
    }
  }

  async require(scope: AdminScope, resource?: Resource): Promise<void> {
    if (!(await this.ask(scope, resource))) throw new ForbiddenException(FORBIDDEN);
  }

  /** The rows that pass the entity's filter. Whether they may be read is the caller's question. */
  rows(resource: Resource): Promise<Rows> {
    const { options } = resource.listing;
    const find = async (): Promise<Rows> =>
      new Rows(resource, options.rows ? await options.rows(this.request) : {});
    if (!this.visible.has(resource)) this.visible.set(resource, find());
    return this.visible.get(resource)!;
  }

  /** Undefined if the entity is not listed, or may not be read. */
  async readable(resource: Resource | undefined): Promise<Rows | undefined> {
    return resource && (await this.may('read', resource)) ? this.rows(resource) : undefined;
  }

  /** For a request that goes on, while what its user may do can change. */
  afresh(): Access {
    return new Access(this.request, this.catalog, this.authorizer);
  }

  private ask(scope: AdminScope, resource?: Resource): Promise<boolean> {
    const question = `${scope} ${resource?.listing.path}`;
    const answer = async (): Promise<boolean> =>
      Boolean(await this.authorizer.authorize(this.request, scope, resource?.entity));
    if (!this.answers.has(question)) this.answers.set(question, answer());
    return this.answers.get(question)!;
  }
}
