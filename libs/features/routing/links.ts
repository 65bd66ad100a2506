import { Injectable } from '@nestjs/common';
import type { Command, Query } from '@nestjs/cqrs';
import type { Class } from '../../common/index.js';
import type { FieldsOf } from '../../mediator/index.js';
import { LinkTargets } from './link-targets.js';

/** A message's fields, all optional but a required `id`. A controller takes none. */
export type LinkArguments<Target extends Class> =
  InstanceType<Target> extends Query<unknown> | Command<unknown>
    ? InstanceType<Target> extends { id: infer Id }
      ? [params: FieldsOf<InstanceType<Target>> & { id: Id }]
      : [params?: FieldsOf<InstanceType<Target>>]
    : Exclude<keyof InstanceType<Target>, 'action'> extends never
      ? []
      : [params?: FieldsOf<InstanceType<Target>>];

/** Builds the URLs of slices. */
@Injectable()
export class Links {
  /** @internal */
  constructor(private readonly targets: LinkTargets) {}

  /**
   * The path of a slice's page, with the global prefix and version.
   * @example
   * links.to(ListUsersQuery, { search: 'Ada' }); // /users?search=Ada
   */
  to<Target extends Class>(target: Target, ...[params]: LinkArguments<Target>): string {
    return this.targets.get(target).url(params ?? {});
  }
}
