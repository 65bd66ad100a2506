import { lines } from '../output/code.js';
import type { Files } from '../output/write-files.js';
import type { SlicePlan } from './plan.js';

export function queryFiles({ name, stem, title, idField, faces, page }: SlicePlan): Files {
  return {
    [`${name}.query.ts`]: `
export class ${stem}Item {
  @IsString() name: string;
}

export class ${stem}Result {
  @Type(() => ${stem}Item) items: ${stem}Item[];
}

export class ${stem}Query extends Query<${stem}Result> {
  ${lines(idField, '@IsOptional() @MaxLength(100) search?: string;')}
}`,

    [`${name}.handler.ts`]: `
// Replace these with your own data.
const ITEMS = [{ name: 'First example' }, { name: 'Second example' }];

@QueryHandler(${stem}Query)
export class ${stem}Handler {
  execute({ search }: ${stem}Query): Promise<${stem}Result> {
    const text = search?.toLowerCase() ?? '';
    const items = ITEMS.filter(({ name }) => name.toLowerCase().includes(text));
    return Promise.resolve({ items });
  }
}`,

    [`${name}.controller.ts`]: `
@Feature({ query: ${stem}Query, result: ${stem}Result, ${faces} })
export class ${stem}Controller extends MediatedController {}`,

    [`${name}.hbs`]:
      page &&
      `{{title "${title}"}}
<h1>${title}</h1>
${SEARCH_FORM}
<ul class="card">
  {{#each items}}
    <li>{{name}}</li>
  {{else}}
    <li>Nothing matches.</li>
  {{/each}}
</ul>
`,
  };
}

export const SEARCH_FORM = `{{#form method="get" class="search" role="search"}}
  {{input "search" as="search" aria-label="Search"}}
  <button type="submit">Search</button>
{{/form}}`;

export function queryTests(plan: SlicePlan): (string | false)[] {
  return [
    `  it('keeps the items that match', async () => {
    const { items } = await fixture.send(${plan.stem}Query, { ${plan.testId}search: 'second' });
    expect(items).toEqual([{ name: 'Second example' }]);
  });`,
    plan.page &&
      `  it('searches on the page', async () => {
    const page = await fixture.open('${plan.pagePath}');
    const found = await page.submit({ search: 'first' });
    expect(found.texts('.card li')).toEqual(['First example']);
  });`,
    plan.api !== undefined &&
      `  it('answers as REST', async () => {
    const { body } = await fixture.get('${plan.readPath}?search=first');
    expect(body).toEqual({ items: [{ name: 'First example' }] });
  });`,
  ];
}
