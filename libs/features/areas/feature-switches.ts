import { Injectable } from '@nestjs/common';
import { didYouMean, SetupError } from '../../common/index.js';
import { RouteTable } from '../routing/route-table.js';
import { foldersAbove } from '../routing/slice.js';

/** Switches slices and areas off and on, in this instance of the app. All are on at first. */
@Injectable()
export class FeatureSwitches {
  /** By tenant, with '' for all, and then by folder. */
  private readonly settings = new Map<string, Map<string, boolean>>();

  /** @internal */
  constructor(private readonly table: RouteTable) {}

  /** @internal */
  get isUnused(): boolean {
    return this.settings.size === 0;
  }

  /**
   * Switches a folder and all below it. What is set for a tenant, as the `tenant` expander names
   * it, goes before what is set for all.
   * @example
   * switches.set('reports', false);
   * switches.set('reports', true, 'acme');
   */
  set(folder: string, isOn: boolean, tenant = ''): void {
    const known = new Set(
      this.table.groups.flatMap((group) => [...group.folders.values()].flatMap(foldersAbove)),
    );
    if (!known.has(folder))
      throw new SetupError(`There is no slice or area "${folder}".${didYouMean(folder, known)}`);
    this.settings.set(
      tenant,
      (this.settings.get(tenant) ?? new Map<string, boolean>()).set(folder, isOn),
    );
  }

  /** Whether the folder, and each above it, is on. */
  isOn(folder: string, tenant = ''): boolean {
    const [own, common] = [this.settings.get(tenant), this.settings.get('')];
    return foldersAbove(folder).every((each) => own?.get(each) ?? common?.get(each) ?? true);
  }
}
