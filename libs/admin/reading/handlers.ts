import type { StreamableFile } from '@nestjs/common';
import { QueryHandler } from '@nestjs/cqrs';
import type { Choice } from '../../fields/index.js';
import type { Page, UncountedPage } from '../../typeorm/index.js';
import type { Errand } from '../access/errand.js';
import {
  DescribeEntity,
  EditRow,
  EditRows,
  ExportRows,
  FindChoices,
  type Id,
  ListChildren,
  ListRows,
  NewChild,
  NewRow,
  ShowChild,
  ShowGraph,
  ShowRow,
  type Values,
} from '../messages.js';
import { among } from '../model/criteria.js';
import { csvOf } from './csv.js';
import { descriptionOf } from './description.js';
import { blankOf, formsOf } from './form-values.js';
import { graphOf } from './graph.js';
import { matching, pageOf, searching } from './listing.js';
import { criteriaOfItems } from './related.js';
import { selectedRows } from './selected.js';

const CHOICES = 50;

@QueryHandler(ListRows)
export class ListRowsHandler {
  async execute(query: ListRows): Promise<Page<Values>> {
    return pageOf(query.$context.access, await query.$context.rows(), query);
  }
}

@QueryHandler(ShowRow)
export class ShowRowHandler {
  async execute({ $context, id }: ShowRow): Promise<Values> {
    return (await $context.rows()).one(id);
  }
}

@QueryHandler(ShowGraph)
export class ShowGraphHandler {
  async execute({ $context, id }: ShowGraph): Promise<Values> {
    return graphOf($context.access, $context.resource, await (await $context.rows()).one(id));
  }
}

@QueryHandler(ListChildren)
export class ListChildrenHandler {
  async execute(query: ListChildren): Promise<Page<Values>> {
    const { access, collection } = query.$context;
    const within = await childrenOf(query.$context, query.id);
    return pageOf(access, await access.rows(collection!.target), query, within);
  }
}

@QueryHandler(ShowChild)
export class ShowChildHandler {
  async execute({ $context, id, childId }: ShowChild): Promise<Values> {
    const { target } = $context.collection!;
    const within = await childrenOf($context, id);
    const rows = await $context.access.rows(target);
    const child = await rows.one(childId);
    const own = among(target.table, target.table.keys, [target.keyIn(child)]);
    const found = await rows.select((all) => all.where(within, false).where(own, false)).toList();
    if (found.length === 0) throw rows.notFound();
    return child;
  }
}

@QueryHandler(NewRow)
export class NewRowHandler {
  async execute(query: NewRow): Promise<Values> {
    const { resource } = query.$context;
    return blankOf(resource, resource.classes.blank, query);
  }
}

@QueryHandler(NewChild)
export class NewChildHandler {
  async execute({ $context: { collection } }: NewChild): Promise<Values> {
    return blankOf(collection!.target, collection!.classes.blank);
  }
}

@QueryHandler(EditRow)
export class EditRowHandler {
  async execute({ $context, id }: EditRow): Promise<Values> {
    const row = await (await $context.rows()).one(id);
    return (await formsOf($context.access, $context.resource, [row]))[0];
  }
}

@QueryHandler(EditRows)
export class EditRowsHandler {
  async execute({ $context, ids }: EditRows): Promise<Values[]> {
    return formsOf($context.access, $context.resource, await selectedRows($context, ids));
  }
}

@QueryHandler(DescribeEntity)
export class DescribeEntityHandler {
  execute({ $context }: DescribeEntity): Promise<object> {
    return descriptionOf($context.access, $context.resource);
  }
}

@QueryHandler(ExportRows)
export class ExportRowsHandler {
  async execute(query: ExportRows & { search?: string }): Promise<StreamableFile> {
    return csvOf(await query.$context.rows(), matching(query.$context.resource, query));
  }
}

@QueryHandler(FindChoices)
export class FindChoicesHandler {
  async execute(query: FindChoices): Promise<UncountedPage<Choice>> {
    // A form sends this with its own errand, which is about another entity.
    const { access } = query.$context;
    const resource = access.catalog.resources.find(
      ({ classes }) => query instanceof classes.choices,
    )!;
    const rows = await access.readable(resource);
    const choiceOf = (row: Values): Choice => ({
      value: resource.idOf(resource.keyIn(row)),
      label: resource.titleOf(row),
    });
    if (!rows || query.chosen) {
      const keys = (query.chosen ?? []).map((id) => resource.keyOf(id)).filter((key) => !!key);
      const items = [...((await rows?.holding(keys))?.values() ?? [])].map(choiceOf);
      return { items, page: 1, pageSize: Math.max(CHOICES, items.length), hasNext: false };
    }
    const title = resource.title.filter(({ isComparable }) => isComparable);
    const found = searching(resource, title, query.search);
    const page = await rows
      .select((all) => found(all).orderBy(title.map(({ path }) => path)))
      .toUncountedPage({ pageSize: CHOICES });
    return { ...page, items: page.items.map(choiceOf) };
  }
}

async function childrenOf(errand: Errand, id: Id): Promise<object> {
  const parent = await (await errand.rows()).one(id);
  return criteriaOfItems(errand.collection!, errand.resource.keyIn(parent));
}
