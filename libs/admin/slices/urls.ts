import { Injectable } from '@nestjs/common';
import { LinkTargets } from '../../features/index.js';
import type { Values } from '../messages.js';
import { addressOf } from '../model/address.js';
import type { Resource } from '../model/resource.js';
import { AdminSettings } from '../settings.js';

/** The addresses of the admin's slices, with the app's global prefix and version. */
@Injectable()
export class Urls {
  constructor(
    private readonly targets: LinkTargets,
    private readonly settings: AdminSettings,
  ) {}

  to(folder: string, params: object = {}): string {
    return this.targets.get(`${this.settings.prefix}/${folder}`).url(params).replaceAll('%2C', ',');
  }

  page({ listing }: Resource, name: string, params?: object): string {
    return this.to(`${listing.path}/${name}`, params);
  }

  api({ listing }: Resource, name: string, params?: object): string {
    return this.to(`api/${listing.path}/${name}`, params);
  }

  row(resource: Resource, name: string, row: Values, params?: object): string {
    return this.page(resource, name, { ...params, id: addressOf(resource.keyIn(row)) });
  }
}
