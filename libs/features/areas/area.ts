import {
  type CanActivate,
  type ExecutionContext,
  Inject,
  Injectable,
  UseGuards,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Class } from '../../common/index.js';
import { featureOptionsOf } from '../feature.decorator.js';
import { Exchange } from '../http/exchange.js';
import type { AreaOptions } from '../options.js';
import { joinPath } from '../routing/join-path.js';
import {
  guardsOf,
  pathOfController,
  setGuards,
  setPathOfController,
} from '../routing/nest-metadata.js';

/** The token of what refuses a request to a folder that is switched off. */
export const SWITCHBOARD = Symbol('Switchboard');

export interface Switchboard {
  check(exchange: Exchange, folder: string): Promise<void>;
}

type Original = { guards: unknown[]; path: string | string[] | undefined };

// Each app of a process gets the same classes, and must start from what their authors wrote.
const originals = new WeakMap<Class, Original>();

/** Gives an area's controllers its guards, and its ordinary ones its prefix too. */
export function applyArea(
  controllers: ReadonlyMap<Class, string>,
  { prefix, guards = [] }: AreaOptions,
): void {
  for (const [controller, folder] of controllers) {
    const original = originals.get(controller) ?? {
      guards: guardsOf(controller),
      path: pathOfController(controller),
    };
    originals.set(controller, original);
    setGuards(controller, []);
    UseGuards(switchGuard(folder), ...guards, ...(original.guards as CanActivate[]))(controller);
    if (featureOptionsOf(controller)) continue;
    setPathOfController(
      controller,
      [original.path ?? ''].flat().map((own) => joinPath(prefix, own)),
    );
  }
}

/** It comes first, so that an area that is off does not ask anyone to sign in. */
function switchGuard(folder: string): Class<CanActivate> {
  @Injectable()
  class SwitchGuard implements CanActivate {
    @Inject(SWITCHBOARD) private readonly switchboard: Switchboard;
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost;

    async canActivate(context: ExecutionContext): Promise<boolean> {
      const http = context.switchToHttp();
      await this.switchboard.check(
        Exchange.of(this.host.httpAdapter, http.getResponse(), http.getRequest()),
        folder,
      );
      return true;
    }
  }
  return SwitchGuard;
}
