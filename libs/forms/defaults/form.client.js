// Posts a form without leaving the page, marks its errors, and edits its lists of rows.
// Every form also works without it.

const BUSY = 'aria-busy';
const CONTROLS = 'input:not([type=hidden]), select:not([hidden]), textarea';

document.addEventListener('submit', (event) => {
  const { target: form, submitter } = event;
  if (event.defaultPrevented || !form.matches('[data-form]')) return;
  if (submitter?.name === '_rows') {
    if (editRows(submitter)) event.preventDefault();
    return;
  }
  if (submitter?.matches('[formmethod], [formtarget]') || form.hasAttribute('target')) return;
  event.preventDefault();
  if (!form.hasAttribute(BUSY)) post(form, submitter);
});

// The back button can bring back a page whose form was being sent.
window.addEventListener('pageshow', () => {
  for (const form of document.querySelectorAll('[data-form]')) form.removeAttribute(BUSY);
});

async function post(form, submitter) {
  const data = new FormData(form, submitter);
  // Attributes, as a field named "action" hides the form's own property.
  const url = submitter?.getAttribute('formaction') ?? form.getAttribute('action');
  const hasFiles = form.getAttribute('enctype') === 'multipart/form-data';
  form.setAttribute(BUSY, 'true');
  let isLeaving = false;
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'X-Requested-With': 'XMLHttpRequest' },
      body: hasFiles ? data : new URLSearchParams(data),
    });
    isLeaving = await follow(form, response);
  } catch {
    showErrors(form, { '': [form.getAttribute('data-offline')] });
  } finally {
    if (!isLeaving) form.removeAttribute(BUSY);
  }
}

/** Resolves to true if the browser is going to another page. */
async function follow(form, response) {
  const type = response.headers.get('Content-Type') ?? '';
  const disposition = response.headers.get('Content-Disposition');
  if (response.redirected) return go(response.url);
  if (!disposition && type.includes('json')) {
    const body = await response.json();
    if (response.ok && body.redirect) return go(body.redirect);
    showErrors(form, body.errors ?? { '': [body.detail ?? body.message ?? body.title] });
  } else if (!response.ok) {
    showErrors(form, { '': [`${form.getAttribute('data-offline')} (${response.status})`] });
  } else if (!disposition && type.includes('html')) {
    showPage(await response.text());
  } else {
    showErrors(form, {});
    save(await response.blob(), disposition ?? '');
  }
  return false;
}

function go(url) {
  const next = new URL(url, location.href);
  const isSamePage = next.hash && next.href.split('#')[0] === location.href.split('#')[0];
  location.assign(next);
  if (isSamePage) location.reload();
  return true;
}

function showPage(markup) {
  const page = new DOMParser().parseFromString(markup, 'text/html');
  document.documentElement.replaceWith(page.documentElement);
  // Parsed scripts do not run. A module that has run already is not run again.
  for (const { src } of document.querySelectorAll('script[type=module][src]')) import(src);
}

function save(blob, disposition) {
  const [, encoded] = /filename\*=UTF-8''([^;]+)/i.exec(disposition) ?? [];
  const [, plain = ''] = /filename="?([^";]+)/i.exec(disposition) ?? [];
  const link = document.createElement('a');
  link.href = URL.createObjectURL(blob);
  link.download = encoded ? decodeURIComponent(encoded) : plain;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function showErrors(form, errors) {
  const places = new Map();
  for (const place of form.querySelectorAll('[data-error-for]')) {
    places.set(place.dataset.errorFor, place);
    place.textContent = '';
  }
  const invalid = new Set();
  for (const [path, messages] of Object.entries(errors)) {
    // An error of one option, such as roles[1], shows at its select.
    const name = places.has(path) ? path : path.replace(/\[[^\]]*\]$/, '');
    const place = places.get(name);
    if (place) place.textContent = `${place.textContent} ${messages.join(' ')}`.trim();
    invalid.add(name).add(path);
  }
  const className = form.getAttribute('data-invalid-class');
  for (const input of form.querySelectorAll('input:not([type=hidden]), select, textarea')) {
    const isInvalid = input.name !== '' && invalid.has(input.name);
    if (isInvalid) input.setAttribute('aria-invalid', 'true');
    else input.removeAttribute('aria-invalid');
    if (className) input.classList.toggle(className, isInvalid);
  }
  const summary = form.querySelector('[data-error-summary]');
  const texts = [...new Set(Object.values(errors).flat())];
  const items = texts.map((textContent) =>
    Object.assign(document.createElement('li'), { textContent }),
  );
  summary.firstElementChild.replaceChildren(...items);
  summary.hidden = items.length === 0;
  if (!summary.hidden) (form.querySelector('[aria-invalid]:not([hidden])') ?? summary).focus();
}

/** False if the server must do it. */
function editRows(button) {
  const [action] = button.value.split(':');
  const list = button.closest('[data-list]');
  const template = list.querySelector(':scope > template');
  const rows = () => [...list.querySelectorAll(':scope > [data-row]')];
  let row = button.closest('[data-row]');
  const index = rows().indexOf(row);
  if (action === 'add') {
    if (!template) return false;
    template.before((row = template.content.firstElementChild.cloneNode(true)));
  }
  // Moving the neighbour keeps the focus on the button.
  if (action === 'up' && index > 0) row.after(rows()[index - 1]);
  if (action === 'down' && rows()[index + 1]) row.before(rows()[index + 1]);
  if (action === 'remove') row.remove();

  const all = [...rows(), ...(template ? template.content.children : [])];
  all.forEach((each, position) => {
    rename(each, each.dataset.row, `${list.dataset.list}[${position}]`);
    each.querySelector('[data-row-number]').textContent = position + 1;
  });
  if (action === 'add') row.querySelector(CONTROLS)?.focus();
  if (action === 'remove') list.querySelector(':scope > button').focus();
  return true;
}

const NAMING = ['name', 'id', 'for', 'aria-describedby', 'data-error-for', 'data-row', 'data-list'];

function rename(element, from, to) {
  if (from === to) return;
  for (const name of element.matches('[name=_rows]') ? ['value'] : NAMING) {
    const words = element.getAttribute(name)?.split(' ');
    if (words) element.setAttribute(name, words.map((word) => word.replace(from, to)).join(' '));
  }
  const { children } = element instanceof HTMLTemplateElement ? element.content : element;
  for (const child of children) rename(child, from, to);
}
