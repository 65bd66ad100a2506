import { lines } from '../output/code.js';
import { formTest } from '../output/spec.js';
import type { Files } from '../output/write-files.js';
import type { SlicePlan } from './plan.js';

export function commandFiles(plan: SlicePlan): Files {
  const { name, stem, faces } = plan;
  return {
    [`${name}.command.ts`]: `
export class ${stem}Result {
  @IsString() note: string;
}
${commandClass(plan, `${stem}Result`)}`,

    [`${name}.handler.ts`]: `
@CommandHandler(${stem}Command)
export class ${stem}Handler {
  execute({ note }: ${stem}Command): Promise<${stem}Result> {
    // Make the change here. What this returns is the answer on REST.
    return Promise.resolve({ note: note.trim() });
  }
}`,

    [`${name}.controller.ts`]: `
@Feature({ command: ${stem}Command, result: ${stem}Result, ${faces} })
export class ${stem}Controller extends MediatedController {}`,

    [`${name}.hbs`]: formView(plan, 'Confirm'),
  };
}

export function commandClass({ stem, idField }: SlicePlan, result: string): string {
  return `
export class ${stem}Command extends Command<${result}> {
  ${lines(idField, '@Length(1, 200) note: string;')}
}`;
}

export function formView({ page, title }: SlicePlan, button: string): string | false {
  return (
    page &&
    `{{title "${title}"}}
<h1>${title}</h1>
{{#form class="card"}}
  {{field "note"}}
  <button type="submit">${button}</button>
{{/form}}
`
  );
}

export function commandTests(plan: SlicePlan): (string | false)[] {
  const { stem, testId } = plan;
  return [
    `  it('answers with the note', async () => {
    const result = await fixture.send(${stem}Command, { ${testId}note: ' As agreed ' });
    expect(result).toEqual({ note: 'As agreed' });
  });`,
    refusalTest(plan, 'an empty note', ''),
    plan.page &&
      formTest(plan.pagePath, `expect([next.errors, next.redirected]).toEqual([{}, true]);`),
    restTest(plan, "expect(answer.body).toEqual({ note: 'By REST' });"),
  ];
}

export function refusalTest({ stem, testId }: SlicePlan, what: string, note: string): string {
  return `  it('refuses ${what}', async () => {
    const sent = fixture.send(${stem}Command, { ${testId}note: '${note}' });
    await expect(sent).rejects.toThrow(ValidationException);
  });`;
}

export function restTest({ api, writePath, verb }: SlicePlan, check: string): string | false {
  return (
    api !== undefined &&
    `  it('takes the command as REST', async () => {
    const answer = await fixture.${verb.toLowerCase()}('${writePath}', { note: 'By REST' });
    expect(answer.status).toBeLessThan(300);
    ${check}
  });`
  );
}
