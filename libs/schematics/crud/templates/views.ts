import { humanize } from '../../../common/index.js';
import { lines } from '../../output/code.js';
import { SEARCH_FORM } from '../../slices/query-files.js';
import type { Member } from '../members.js';
import type { CrudPlan } from '../plan.js';
import { searchedOf, sortKeyOf } from './read-slices.js';

function display({ reference, property }: Member): string {
  return `{{display "${reference?.labelField ?? property}"}}`;
}

/** What a row is called. One whose label is empty goes by its id. */
function nameOf({ labels, noun }: CrudPlan): string {
  const byId = `${humanize(noun)} {{id}}`;
  if (labels.length === 0) return byId;
  const text = labels.map(({ property }) => `{{${property}}}`).join(' ');
  return labels[0].isNullable ? `{{#if ${labels[0].property}}}${text}{{else}}${byId}{{/if}}` : text;
}

export function indexView(plan: CrudPlan): string {
  const { folder, heading, noun, key, listed, labels } = plan;
  const linked = (text: string): string => `{{#link to="${folder}/details" id=id}}${text}{{/link}}`;
  const columns = listed.map((member) => {
    const isNumber = /^(integer|bigint|decimal|float)$/.test(member.kind) && !member.reference;
    const cell = labels.includes(member) ? linked(display(member)) : display(member);
    return { sort: sortKeyOf(member), cell, style: isNumber ? ' class="number"' : '' };
  });
  if (key.kind !== 'uuid' || labels.every(({ isNullable }) => isNullable)) {
    columns.unshift({ sort: 'id', cell: linked('{{id}}'), style: '' });
  }
  return `{{title "${heading}"}}
<div class="heading">
  <h1>${heading}</h1>
  {{link "New ${noun}" to="${folder}/create" class="button"}}
${lines('</div>', searchedOf(plan).length > 0 && SEARCH_FORM)}
<div class="table" role="region" aria-label="${heading}" tabindex="0">
  <table>
    <thead>
      <tr>
${lines(columns.map(({ sort, style }) => `        <th scope="col"${style}>{{sortLink "${sort}"}}</th>`))}
        <td></td>
      </tr>
    </thead>
    <tbody>
      {{#each items}}
        <tr>
${lines(columns.map(({ cell, style }) => `          <td${style}>${cell}</td>`))}
          <td class="row-links">
            {{link "Edit" to="${folder}/edit" id=id}}
            {{link "Delete" to="${folder}/delete" id=id}}
          </td>
        </tr>
      {{else}}
        <tr><td colspan="${columns.length + 1}">No ${noun} was found.</td></tr>
      {{/each}}
    </tbody>
  </table>
</div>
<div class="heading">
  <small>{{display "total"}} in all</small>
  {{pager this}}
</div>
`;
}

export function detailsView(plan: CrudPlan): string {
  const { folder, noun, heading, shown } = plan;
  const rows = shown.map((member) => {
    const { reference, property } = member;
    const label = reference ? humanize(reference.relation) : `{{displayLabel "${property}"}}`;
    return `  <dt>${label}</dt><dd>${display(member)}</dd>`;
  });
  return `{{title "${humanize(noun)}"}}
<div class="heading">
  <h1>${nameOf(plan)}</h1>
  <div class="actions">
    {{link "Edit" to="${folder}/edit" id=id class="button"}}
    {{link "Delete" to="${folder}/delete" id=id}}
    {{link "${heading}" to="${folder}/index"}}
  </div>
</div>
<dl class="card">
${lines('  <dt>ID</dt><dd>{{id}}</dd>', rows)}
</dl>
`;
}

export function fieldsOf(members: readonly Member[]): string[] {
  return members.map(({ property }) => `{{field "${property}"}}`);
}

export function deleteQuestion(plan: CrudPlan): string[] {
  return [`<p>Delete <strong>${nameOf(plan)}</strong>?</p>`];
}

export function formView(plan: CrudPlan, verb: string, content: string[], button: string): string {
  const style = button === 'Delete' ? ' class="danger"' : '';
  return `{{title "${verb} ${plan.noun}"}}
<h1>${verb} ${plan.noun}</h1>
${lines(
  '{{#form class="card"}}',
  content.map((line) => `  ${line}`),
)}
  <div class="actions">
    <button type="submit"${style}>${button}</button>
    {{link "Cancel" to="${plan.folder}/index"}}
  </div>
{{/form}}
`;
}
