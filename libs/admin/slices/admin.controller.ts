import { Injectable, Req, Res, SerializeOptions } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Class } from '../../common/index.js';
import { Feature } from '../../features/index.js';
import { type Id, subclass } from '../messages.js';
import { Notifier } from '../notifications/notifier.js';
import { errandOf } from './admin.guard.js';
import { describeSlice, type SliceSpec, specOf } from './slice-spec.js';
import { Urls } from './urls.js';

// An app's global serializer may be set to keep only decorated fields, and the admin's have none.
@SerializeOptions({ strategy: 'exposeAll', excludeExtraneousValues: false, excludePrefixes: [] })
@Injectable()
class AdminController {
  constructor(
    private readonly urls: Urls,
    private readonly notifier: Notifier,
    private readonly host: HttpAdapterHost,
  ) {}

  action(
    message: { id?: Id; childId?: Id } | undefined,
    @Req() request: { params: Record<string, string> },
    @Res({ passthrough: true }) response: object,
  ): unknown {
    const errand = errandOf(request);
    const { params } = request;
    const { resource, collection } = errand;
    if (message && resource && 'id' in params) message.id = resource.idAt(message.id!);
    if (message && 'childId' in params) message.childId = collection!.target.idAt(message.childId!);
    const spec = specOf(this.constructor);
    if (!spec.act) return errand.send(message!);
    const setHeader = (name: string, value: string): void =>
      void this.host.httpAdapter.setHeader(response, name, value);
    return spec.act(message!, {
      errand,
      urls: this.urls,
      notifier: this.notifier,
      params,
      setHeader,
    });
  }
}

export function controllerOf(spec: SliceSpec): Class {
  const { face, folder, method, body, query, command, result, commandResult, view } = spec;
  const controller = subclass(AdminController, `AdminController(${folder})`);
  const given = Object.entries({ query, command, result, commandResult, view });
  const options = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  Feature({ ...options, page: face === 'page', api: face === 'api' && { method, body } })(
    controller,
  );
  describeSlice(controller, spec);
  return controller;
}
