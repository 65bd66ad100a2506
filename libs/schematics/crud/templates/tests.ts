import { posix } from 'node:path';
import { lines } from '../../output/code.js';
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
    const sent = fixture.send(List${many}Query, { pageSize: 101 });
    await expect(sent).rejects.toThrow(ValidationException);
  });`;
  if (!plan.canCreate || !samples.isComplete) {
    return [
      `  it('lists the first page', async () => {
    expect(await fixture.send(List${many}Query, {})).toMatchObject({ page: 1, pageSize: 20 });
  });`,
      pageSizeTest,
      page &&
        `  it('shows the form', async () => {
    const page = await fixture.open('/${folder}/create');
    expect(page.text()).toContain('New ${noun}');
  });`,
    ];
  }

  const isGiven = ({ property }: { property: string }): boolean =>
    given.some((each) => each.property === property);
  const searched = searchedOf(plan).find(isGiven);
  const changed = editedOf(plan).find(({ kind, reference }) => kind === 'text' && !reference);
  const change = changed && `${changed.property}: ${sampleText(changed, 'Changed')}`;
  const details = `await fixture.send(${one}DetailsQuery, { id })`;
  const save = `const form = await fixture.send(Edit${one}Query, { id });
    await fixture.send(Edit${one}Command, `;
  return [
    `  let id: ${one}DetailsQuery['id'];

  beforeEach(async () => {
    ${lines(samples.inserts, `({ id } = await fixture.send(Create${one}Command, { ${values.join(', ')} }));`)}
  });`,
    `  it('lists a new ${noun}', async () => {
    const { items } = await fixture.send(List${many}Query, { sort: '-id', pageSize: 100 });
    expect(items).toContainEqual(expect.objectContaining({ id }));
  });`,
    searched !== undefined &&
      `  it('searches in any letter case', async () => {
    const found = await fixture.send(List${many}Query, { search: ${sampleText(searched, 'sAMP')} });
    const missed = await fixture.send(List${many}Query, { search: 'no such text' });
    expect(found.items).toContainEqual(expect.objectContaining({ id }));
    expect(missed.items).toEqual([]);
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
    await fixture.send(Delete${one}Command, { id });
    expect(${details}).toBeNull();
  });`,
    page &&
      `  it('shows each page', async () => {
    for (const path of ['', '/create', \`/details/\${id}\`, \`/edit/\${id}\`, \`/delete/\${id}\`]) {
      const { status } = await fixture.open(\`/${folder}\${path}\`);
      expect({ path, status }).toEqual({ path, status: 200 });
    }
  });`,
    page &&
      `  it('takes the edit form', async () => {
    const form = await fixture.open(\`/${folder}/edit/\${id}\`);
    const next = await form.submit(${changed ? `{ ${change} }` : ''});
    expect([next.errors, next.path]).toEqual([{}, \`/${folder}/details/\${id}\`]);
  });`,
    api !== undefined &&
      `  it('answers as REST', async () => {
    const { body } = await fixture.get(\`${posix.join(api, folder)}/\${id}\`);
    expect(body).toMatchObject({ id${plan.key.type === 'bigint' ? ': String(id)' : ''} });
  });`,
  ];
}
