import { Type } from 'class-transformer';
import { IsArray, IsBoolean, IsInt, IsOptional, IsString } from 'class-validator';
import { conflict } from '../../mediator/index.js';
import type { Table } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import { Rows } from '../access/rows.js';
import type { Id, Values } from '../messages.js';
import type { Key } from '../model/address.js';
import { among } from '../model/criteria.js';
import type { Resource } from '../model/resource.js';
import { itemsOf } from '../reading/related.js';
import { type Affected, affectedBy, remove } from './deletion.js';

const EXAMPLES = 5;
const UNSEEN = { label: 'Other data', count: null, more: false, examples: [] };

class AdminRelatedRows {
  @IsString() label: string;
  /** Of those that the request may read. Null if it may read none. */
  @IsOptional() @IsInt() count: number | null;
  /** There are more than are counted. */
  @IsBoolean() more: boolean;
  @IsString({ each: true }) examples: string[];
}

class AdminDeletedRow {
  id: Id;
  @IsString() label: string;
  version: unknown;
}

export class AdminDeletePreview {
  @IsBoolean() canDelete: boolean;
  @IsArray() @Type(() => AdminDeletedRow) rows: AdminDeletedRow[];
  /** What goes with the rows. */
  @IsArray() @Type(() => AdminRelatedRows) deleted: AdminRelatedRows[] = [];
  /** What stays, and loses its reference. */
  @IsArray() @Type(() => AdminRelatedRows) detached: AdminRelatedRows[] = [];
  @IsArray() @Type(() => AdminRelatedRows) blocking: AdminRelatedRows[] = [];
}

export async function previewOf(
  access: Access,
  resource: Resource,
  rows: readonly Values[],
): Promise<AdminDeletePreview> {
  const keys = rows.map((row) => resource.keyIn(row));
  const preview = await judge(access, await affectedBy(access, resource.table, keys));
  for (const collection of resource.table.deleteDate ? [] : resource.collections) {
    const { link, target } = collection;
    const readable = link.kind === 'junction' ? await access.readable(target) : undefined;
    const linked =
      readable &&
      (await itemsOf(collection, readable, keys, access.catalog.settings.limits.relatedRows));
    const shown = [...new Set(linked?.flat())];
    if (shown.length > 0) add(preview.detached, groupOf(target, shown, false));
  }
  preview.rows = rows.map((row, index) => ({
    id: resource.idOf(keys[index]),
    label: resource.titleOf(row),
    version: resource.version && row[resource.version.name],
  }));
  return preview;
}

/** Deletes the rows with all that goes with them, or fails with what blocks them. */
export async function deleteRows(
  access: Access,
  resource: Resource,
  keys: readonly Key[],
): Promise<void> {
  const { catalog } = access;
  const affected = await affectedBy(access, resource.table, keys);
  const { blocking } = await judge(access, affected);
  if (blocking.length === 0) return remove(catalog, resource.table, keys, affected);
  const users = [...new Set(blocking.map(({ label }) => label.toLowerCase()))];
  const noun = resource.listing.noun.toLowerCase();
  throw conflict({ '': [catalog.store.messages.text('inUseBy', noun, users)] });
}

async function judge(access: Access, affected: readonly Affected[]): Promise<AdminDeletePreview> {
  const preview = new AdminDeletePreview();
  for (const { link, effect, keys, isCut } of affected) {
    const resource = access.catalog.at(link.table);
    const found = resource && (await (await access.rows(resource)).holding(keys));
    const isNamed =
      !!resource?.references.some((one) => one.link === link) &&
      (await access.may('read', resource));
    const shown = isNamed ? [...found!.values()] : [];
    const group = shown.length > 0 ? groupOf(resource!, shown, isCut) : { ...UNSEEN };
    if (effect === 'detach') {
      if (shown.length > 0) add(preview.detached, group);
      continue;
    }
    // A cascade must not delete what the request could not delete by itself.
    const mayGo =
      effect !== 'block' &&
      !isCut &&
      (resource
        ? found!.size === keys.length && (await access.may('delete', resource))
        : await mayDeleteSubtypes(access, link.table, keys));
    add(mayGo ? preview.deleted : preview.blocking, group);
  }
  preview.canDelete = preview.blocking.length === 0;
  return preview;
}

/** A class that is not listed may share its table with some that are. */
async function mayDeleteSubtypes(
  access: Access,
  { subtypes }: Table,
  keys: readonly Key[],
): Promise<boolean> {
  for (const resource of subtypes.flatMap((table) => access.catalog.at(table) ?? [])) {
    const criteria = among(resource.table, resource.table.keys, keys);
    const total = await new Rows(resource, {}).count(criteria);
    if (total === 0) continue;
    const visible = await (await access.rows(resource)).count(criteria);
    if (visible < total || !(await access.may('delete', resource))) return false;
  }
  return true;
}

function groupOf(resource: Resource, rows: readonly Values[], more: boolean): AdminRelatedRows {
  const examples = rows.slice(0, EXAMPLES).map((row) => resource.titleOf(row));
  return { label: resource.listing.label, count: rows.length, more, examples };
}

function add(groups: AdminRelatedRows[], group: AdminRelatedRows): void {
  const same = groups.find(({ label }) => label === group.label);
  if (!same) return void groups.push(group);
  same.count &&= same.count + (group.count ?? 0);
  same.more ||= group.more;
  same.examples = [...new Set([...same.examples, ...group.examples])].slice(0, EXAMPLES);
}
