import { StreamableFile } from '@nestjs/common';
import { IsString } from 'class-validator';
import type { CreateRow } from '../messages.js';
import { addressOf } from '../model/address.js';
import { AdminDescription } from '../reading/description.js';
import type { Listing } from '../settings.js';
import { AdminDeletePreview } from '../writing/delete-preview.js';
import { type Call, type OwnSpec, SCOPES, type SliceSpec } from './slice-spec.js';
import { Listen } from '../notifications/listen.js';

class AdminChoice {
  value: unknown;
  @IsString() label: string;
}

export function restSlicesOf(listing: Listing): SliceSpec[] {
  const { classes: c, path: base } = listing;
  const { read, create, update, remove, write } = SCOPES;
  const bulk = { path: 'bulk', body: 'rows', result: null };
  const slices: Record<string, OwnSpec> = {
    list: { scopes: read, path: '', query: c.list, result: { page: c.row } },
    describe: {
      scopes: read,
      path: '',
      method: 'OPTIONS',
      query: c.describe,
      result: AdminDescription,
    },
    // An app that has CORS on answers each OPTIONS itself.
    options: { scopes: read, path: 'options', query: c.describe, result: AdminDescription },
    details: { scopes: read, path: ':id', query: c.details, result: c.row },
    'full-graph': { scopes: read, path: 'full-graph/:id', query: c.graph, result: c.tree },
    choices: {
      scopes: read,
      path: 'choices',
      query: c.choices,
      result: { uncountedPage: AdminChoice },
    },
    export: { scopes: read, path: 'export', query: c.export, result: StreamableFile },
    create: {
      ...{ scopes: create, path: 'new', commandPath: '', act: createAndLocate },
      ...{ query: c.new, command: c.create, result: c.blank, commandResult: c.created },
    },
    edit: {
      scopes: update,
      path: 'edit/:id',
      commandPath: ':id',
      query: c.edit,
      command: c.update,
      commandResult: null,
    },
    delete: {
      ...{ scopes: remove, path: 'delete/:id', commandPath: ':id', query: c.previewDelete },
      ...{ command: c.delete, result: AdminDeletePreview, commandResult: null },
    },
    'trigger-action': {
      scopes: update,
      path: ':id/trigger-action',
      command: c.action,
      result: null,
    },
    'bulk-create': { ...bulk, scopes: create, command: c.bulkCreate, result: [c.created] },
    'bulk-edit': { scopes: update, path: 'bulk/edit/:ids', query: c.bulkEdit, result: [c.update] },
    'bulk-update': { ...bulk, scopes: update, method: 'PUT', command: c.bulkUpdate },
    'bulk-patch': { ...bulk, scopes: update, method: 'PATCH', command: c.bulkPatch },
    'bulk-preview': {
      scopes: remove,
      path: 'bulk/delete/:ids',
      query: c.bulkPreviewDelete,
      result: AdminDeletePreview,
    },
    'bulk-delete': { ...bulk, scopes: remove, method: 'DELETE', command: c.bulkDelete },
    'bulk-action': { ...bulk, scopes: update, path: 'bulk/trigger-action', command: c.bulkAction },
    notifications: {
      scopes: ['notifications'],
      path: 'notifications',
      query: Listen,
      result: null,
      act: (_, { errand, notifier }) => notifier.accept(errand),
    },
  };
  for (const [collection, target] of listing.collections) {
    const own = c.ofCollection(collection);
    const { row } = target.classes;
    const at = { scopes: read, collection };
    Object.assign(slices, {
      [`${collection}-list`]: {
        ...at,
        path: `:id/${collection}`,
        query: own.list,
        result: { page: row },
      },
      [`${collection}-details`]: {
        ...at,
        path: `:id/${collection}/:childId`,
        query: own.details,
        result: row,
      },
      [`${collection}-new`]: {
        ...at,
        scopes: write,
        path: `new/${collection}`,
        query: own.new,
        result: own.blank,
      },
    } satisfies Record<string, OwnSpec>);
  }
  return Object.entries(slices).map(([name, { path, commandPath, ...rest }]) => ({
    ...{ ...rest, listing, face: 'api', folder: `api/${base}/${name}`, path: `${base}/${path}` },
    commandPath: commandPath === undefined ? undefined : `${base}/${commandPath}`,
  }));
}

async function createAndLocate(
  message: object,
  { errand, urls, setHeader }: Call,
): Promise<unknown> {
  const { resource } = errand;
  const result = await errand.send(message as CreateRow);
  const key = message instanceof resource.classes.create && resource.keyOf(result?.id);
  if (key) setHeader('Location', urls.api(resource, 'details', { id: addressOf(key) }));
  return result;
}
