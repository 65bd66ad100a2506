import { lines } from '../output/code.js';
import { formTest } from '../output/spec.js';
import type { Files } from '../output/write-files.js';
import { commandClass, formView, refusalTest, restTest } from './command-files.js';
import type { SlicePlan } from './plan.js';

export function sliceFiles(plan: SlicePlan): Files {
  const { name, stem, idField, faces } = plan;
  const [query, command] = [`${stem}Query`, `${stem}Command`];
  return {
    [`${name}.query.ts`]: `
export class ${query} extends Query<${command}> {
  ${idField ?? ''}
}`,

    [`${name}.command.ts`]: commandClass(plan, 'void'),

    [`${name}.validator.ts`]: `
/** Runs once the decorators' rules have passed. It may inject services. */
@Validator(${command})
export class ${stem}Validator {
  validate({ note }: ${command}, errors: Errors<${command}>): void {
    if (/https?:\\/\\//.test(note)) errors.add('note', 'A note cannot hold a link.');
  }
}`,

    [`${name}.store.ts`]: store(plan),

    [`${name}.profile.ts`]: `
export class ${stem}Profile extends MappingProfile {
  configure(): void {
    this.createMap(${stem}Record, ${command}).reverseMap();
  }
}`,

    [`${name}.handler.ts`]: `
@QueryHandler(${query})
export class ${query}Handler {
  constructor(private readonly store: ${stem}Store, private readonly mapper: Mapper) {}

  async execute(${idField ? `{ id }: ${query}` : ''}): Promise<${command}> {
    return this.mapper.map(await this.store.load(${idField ? 'id' : ''}), ${command});
  }
}

@CommandHandler(${command})
export class ${command}Handler {
  constructor(private readonly store: ${stem}Store, private readonly mapper: Mapper) {}

  async execute(command: ${command}): Promise<void> {
    const record = await this.store.load(${idField ? 'command.id' : ''});
    this.mapper.mapOnto(command, record);
    await this.store.save(record);
  }
}`,

    [`${name}.controller.ts`]: `
@Feature({ query: ${query}, command: ${command}, result: ${command}, commandResult: null, ${faces} })
export class ${stem}Controller ${plan.page ? action(plan) : 'extends MediatedController {}'}`,

    [`${name}.hbs`]: formView(plan, 'Save'),
  };
}

function action({ stem, idField }: SlicePlan): string {
  return `{
  constructor(private readonly mediator: Mediator) {}

  async action(message: ${stem}Query | ${stem}Command): Promise<${stem}Command | Redirect> {
    if (message instanceof ${stem}Query) return this.mediator.send(message);
    await this.mediator.send(message);
    return redirect(${stem}Query${idField ? ', { id: message.id }' : ''}).flash('Saved.');
  }
}`;
}

function store({ stem, idField }: SlicePlan): string {
  const record = `${stem}Record`;
  const keyed = `private readonly notes = new Map<number, string>();

  load(id?: number): Promise<${record}> {
    const note = this.notes.get(id ?? 0) ?? '';
    return Promise.resolve(Object.assign(new ${record}(), { id, note }));
  }

  save({ id, note }: ${record}): Promise<void> {
    this.notes.set(id ?? 0, note);`;
  const single = `private note = '';

  load(): Promise<${record}> {
    return Promise.resolve(Object.assign(new ${record}(), { note: this.note }));
  }

  save({ note }: ${record}): Promise<void> {
    this.note = note;`;
  return `
export class ${record} {
  ${lines(idField && 'id?: number;', 'note: string;')}
}

/** Keeps notes in memory until the app stops. Replace it with your own data. */
@Injectable()
export class ${stem}Store {
  ${idField ? keyed : single}
    return Promise.resolve();
  }
}`;
}

export function sliceTests(plan: SlicePlan): (string | false)[] {
  const { stem, testId } = plan;
  const isSaved = (note: string): string =>
    `expect(await fixture.send(${stem}Query, { ${testId}})).toMatchObject({ note: '${note}' });`;
  return [
    `  it('saves the note', async () => {
    await fixture.send(${stem}Command, { ${testId}note: 'As agreed' });
    ${isSaved('As agreed')}
  });`,
    refusalTest(plan, 'an empty note', ''),
    refusalTest(plan, 'a link', 'See https://example.com'),
    plan.page && formTest(plan.pagePath, `expect(next.$('[name=note]').val()).toBe('By form');`),
    restTest(plan, isSaved('By REST')),
  ];
}
