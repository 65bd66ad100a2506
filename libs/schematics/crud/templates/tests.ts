import { lines } from '../../output/code.js';
import { pageTest } from '../../output/spec.js';
import type { CrudPlan } from '../plan.js';
import { searchedOf } from './read-slices.js';
import { Samples, sampleText } from './samples.js';
import { createdOf, editedOf } from './write-slices.js';

export function crudTests(plan: CrudPlan): (string | false)[] {
  const { folder, noun, one, many, page, api, labels } = plan;
  const samples = new Samples(plan.entities);
  const isLabel = (property: string): boolean =>
    labels.some((label) => label.property === property);
  const given = createdOf(plan).filter(
    ({ isNullable, property }) => !isNullable || isLabel(property),
  );
  const values = given.map((member) => `${member.property}: ${samples.of(member)}`);
  const pageSizeTest = `  it('refuses a page that is too large', async () => {
    const sent = mediator.send(List${many}Query, { pageSize: 101 });
    await expect(sent).rejects.toThrow(ValidationException);
  });`;
  if (!plan.canCreate || !samples.isComplete) {
    return [
      `  it('starts with no ${noun}', async () => {
    expect(await mediator.send(List${many}Query, {})).toMatchObject({ items: [], total: 0 });
  });`,
      pageSizeTest,
      page && pageTest('shows the form', `'/${folder}/create'`, `'New ${noun}'`),
    ];
  }

  const isGiven = ({ property }: { property: string }): boolean =>
    given.some((each) => each.property === property);
  const searched = searchedOf(plan).find(isGiven);
  const changed = editedOf(plan).find(({ kind, reference }) => kind === 'text' && !reference);
  const change = changed && `${changed.property}: ${sampleText(changed, 'Changed')}`;
  const details = `await mediator.send(${one}DetailsQuery, { id })`;
  const save = `const form = await mediator.send(Edit${one}Query, { id });
    await mediator.send(Edit${one}Command, `;
  return [
    `  let id: ${one}DetailsQuery['id'];

  beforeEach(async () => {
    ${lines(
      'await app.get(DataSource).synchronize(true);',
      samples.inserts.length > 0 && '    const { manager } = app.get(DataSource);',
      samples.inserts.map((insert) => `    ${insert}`),
    )}
    ({ id } = await mediator.send(Create${one}Command, { ${values.join(', ')} }));
  });`,
    `  it('lists a new ${noun}', async () => {
    expect(await mediator.send(List${many}Query, {})).toMatchObject({ items: [{ id }], total: 1 });
  });`,
    searched !== undefined &&
      `  it('searches in any letter case', async () => {
    const found = await mediator.send(List${many}Query, { search: ${sampleText(searched, 'sAMP')} });
    const missed = await mediator.send(List${many}Query, { search: 'no such text' });
    expect([found.total, missed.total]).toEqual([1, 0]);
  });`,
    pageSizeTest,
    `  it('changes nothing when a form is saved as it came', async () => {
    const before = ${details};
    ${save}form!);
    expect(${details}).toEqual(before);
  });`,
    change !== undefined &&
      `  it('saves a change', async () => {
    ${save}Object.assign(form!, { ${change} }));
    expect(${details}).toMatchObject({ ${change} });
  });`,
    `  it('deletes the ${noun}', async () => {
    await mediator.send(Delete${one}Command, { id });
    expect(${details}).toBeNull();
  });`,
    page &&
      `  it('shows each page', async () => {
    for (const path of ['', '/create', \`/details/\${id}\`, \`/edit/\${id}\`, \`/delete/\${id}\`]) {
      const { status } = await get(\`/${folder}\${path}\`);
      expect({ path, status }).toEqual({ path, status: 200 });
    }
  });`,
    api &&
      `  it('answers as REST', async () => {
    const response = await get(\`/api/${folder}/\${id}\`);
    expect(await response.json()).toMatchObject({ id${plan.key.type === 'bigint' ? ': String(id)' : ''} });
  });`,
  ];
}
