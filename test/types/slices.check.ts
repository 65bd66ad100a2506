import { Command, Query } from '@nestjs/cqrs';
import {
  type Errors,
  type Links,
  MediatedController,
  type Mediator,
  redirect,
} from 'nestjs-feature-folders';

class Details extends Query<{ name: string } | null> {
  id: number;
  tab?: string;
}
class List extends Query<string[]> {
  page = 1;
}
class Maybe extends Query<number> {
  id?: number;
}
class Rename extends Command<boolean> {
  name: string;
  groups: { name: string }[];
}
class About {}
class Page extends MediatedController {}

export async function sending(mediator: Mediator, either: List | Rename) {
  (await mediator.send(Details, { id: 1 })) satisfies { name: string } | null;
  (await mediator.send(List)) satisfies string[];
  const result = await mediator.send(either);
  result satisfies string[] | boolean;
  // @ts-expect-error It may be either.
  result satisfies string[];
  // @ts-expect-error No such field.
  await mediator.send(Details, { key: 1 });
  // @ts-expect-error The wrong type.
  await mediator.send(Details, { id: '1' });
}

export function linking(links: Links) {
  links.to(Details, { id: 1, tab: 'a' });
  links.to(List);
  links.to(Maybe);
  links.to(About);
  redirect(Page).flash('Saved.');
  // @ts-expect-error The id is required.
  links.to(Details);
  // @ts-expect-error The id is required.
  redirect(Details, { tab: 'a' });
  // @ts-expect-error No such field.
  links.to(List, { pgae: 2 });
  // @ts-expect-error The wrong type.
  redirect(List, { page: '2' });
  // @ts-expect-error A controller takes no parameters.
  links.to(Page, { id: 1 });
  // @ts-expect-error Nor does a static page.
  links.to(About, { id: 1 });
}

export function validating(errors: Errors<Rename>) {
  errors.add('groups[0].name', 'Taken.');
  errors.add('', 'Not now.');
  // @ts-expect-error No such field.
  errors.add('nmae', 'Taken.');
}
