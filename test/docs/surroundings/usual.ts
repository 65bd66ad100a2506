// What any block may use without declaring it. A file with a page's name holds that page's own.
import type { CanActivate, ModuleMetadata } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { TypeOrmModuleOptions } from '@nestjs/typeorm';
import type * as Root from 'nestjs-feature-folders';
import type { Events, EventsOptions } from 'nestjs-feature-folders/events';
import type { Mailer } from 'nestjs-feature-folders/mail';
import type { SliceFixture } from 'nestjs-feature-folders/testing';
import type { Db } from 'nestjs-feature-folders/typeorm';
import type { User } from '../../../src/domain/user.js';
import type { EditUserCommand } from '../../../src/features/users/edit/edit.command.js';
import type { ListUsersQuery } from '../../../src/features/users/index/index.query.js';

export { join } from 'node:path';
export { Type } from 'class-transformer';
export { z } from 'zod';
export { Product } from '../old-app/src/products/product.js';

/** What a line such as `views: { … }` is held against. */
export type Options =
  | Partial<Root.FeatureFoldersOptions>
  | NonNullable<Root.FeatureFoldersOptions['views']>
  | Root.FeatureOptions
  | EventsOptions
  | ModuleMetadata;

/** What `this` has, in a fragment of a class. */
export declare class Injected {
  db: Db;
  events: Events;
  links: Root.Links;
  mailer: Mailer;
  mapper: Root.Mapper;
  mediator: Root.Mediator;
}

export declare class Order {
  id: number;
  total: number;
}

export declare const that: Injected;
export const { db, events, links, mailer, mapper, mediator } = that;
export declare const app: NestExpressApplication;
export declare const fixture: SliceFixture;
export declare const options: TypeOrmModuleOptions;
export declare const root: string;
export declare const id: number;
export declare const version: number;
export declare const query: ListUsersQuery;
export declare const command: EditUserCommand;
export declare const order: Order;
export declare const views: Root.ViewRenderer;
export declare const switches: Root.FeatureSwitches;
export declare const user: User;

declare class Guard implements CanActivate {
  canActivate(): boolean;
}
export { Guard as AdminGuard, Guard as AuthGuard, Guard as StaffGuard };
