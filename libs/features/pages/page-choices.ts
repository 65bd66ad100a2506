import { type Class, describeClass, isRecord, SetupError } from '../../common/index.js';
import { type Choice, shapeOf } from '../../fields/index.js';
import { type FormPage, Refusal, type ValueCodec } from '../../forms/index.js';
import type { PageServices } from './page-context.js';
import type { Visit } from './visit.js';

type Loader = ReturnType<FormPage['choices']>;

interface Found {
  readonly items: readonly Choice[];
  readonly hasNext: boolean;
}

/** Feeds one page's selects that share a query: with one message, or two if it is a long list. */
export class PageChoices {
  private readonly wanted = new Set<string>();
  private first?: Promise<Found>;
  private labels?: Promise<Map<string, Choice>>;

  constructor(
    private readonly query: Class,
    private readonly services: PageServices,
    private readonly visit: Visit,
  ) {}

  for(chosen: readonly string[]): Loader {
    // A component's form may come after the labels have been asked for.
    if (chosen.some((text) => !this.wanted.has(text))) this.labels = undefined;
    for (const text of chosen) this.wanted.add(text);
    return async () => {
      const { items, hasNext } = await (this.first ??= this.send({}));
      if (!hasNext) return { choices: items };
      const searchUrl = this.searchUrl();
      const labels = await (this.labels ??= this.loadLabels());
      return { choices: chosen.flatMap((text) => labels.get(text) ?? []), searchUrl };
    };
  }

  private async loadLabels(): Promise<Map<string, Choice>> {
    const chosen = typedAs(this.query, [...this.wanted], this.services.codec);
    const items = chosen.length > 0 ? (await this.send({ chosen })).items : [];
    return new Map(items.map((choice) => [String(choice.value), choice]));
  }

  private searchUrl(): string {
    const { targets } = this.services;
    const { fields } = shapeOf(this.query);
    const route = targets.sliceOf(this.query).routes.find(({ face }) => face === 'api');
    if (route && fields.has('search') && fields.get('chosen')?.type.kind === 'list') {
      return this.visit.origin() + targets.of(route).url({});
    }
    throw new SetupError(
      `${describeClass(this.query)} has more choices than it answers, so its select must search. Give it the fields search and chosen, and its slice a REST face.`,
    );
  }

  private async send(given: object): Promise<Found> {
    const shape = shapeOf(this.query);
    const message = Object.assign(shape.create(), given);
    const { query } = this.visit;
    // What the server told the page's own query, such as the tenant, holds for its selects too.
    const own = isRecord(query) ? shapeOf(query.constructor as Class).fields : undefined;
    for (const { name, bound } of shape.fields.values()) {
      if (!bound && own?.get(name)?.bound === false) message[name] = Reflect.get(query!, name);
    }
    const answer = await this.services.mediator.send(message);
    const { items, hasNext } = isRecord(answer) ? answer : { items: answer, hasNext: false };
    if (Array.isArray(items) && items.every((choice) => isRecord(choice) && 'value' in choice)) {
      return { items: items as Choice[], hasNext: hasNext === true };
    }
    throw new SetupError(
      `${describeClass(this.query)} feeds a select, so it must answer a list of { value, label }, or an uncounted page of them.`,
    );
  }
}

/** A form that is shown again may hold anything, which then has no label. */
function typedAs(query: Class, texts: readonly string[], codec: ValueCodec): unknown[] {
  const { type } = shapeOf(query).fields.get('chosen')!;
  const values = texts.map((text) => codec.parse(text, 'item' in type ? type.item : type, true));
  return values.filter((value) => !(value instanceof Refusal));
}
