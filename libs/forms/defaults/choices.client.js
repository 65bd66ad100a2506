// Turns a select with too many choices into a box that searches them. The select keeps the values.

let count = 0;

function element(tag, properties, attributes = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

class ChoiceSearch extends HTMLElement {
  connectedCallback() {
    // A row that is moved is connected again.
    if (this.input) return;
    const select = (this.select = this.querySelector('select'));
    const id = `choice-search-${++count}`;
    const { inputClass: className = '', hint: placeholder } = this.dataset;
    this.input = element(
      'input',
      { type: 'text', id: select.id, className, placeholder, autocomplete: 'off' },
      { role: 'combobox', 'aria-autocomplete': 'list', 'aria-controls': id },
    );
    const name = select.labels[0]?.textContent ?? select.ariaLabel ?? placeholder;
    this.list = element('ul', { id, tabIndex: -1 }, { role: 'listbox', 'aria-label': name });
    this.status = element('small', {}, { role: 'status' });
    this.chips = element('ul', {}, { 'data-chosen': '' });
    this.isRequired = select.required;
    for (const attribute of ['aria-describedby', 'aria-label']) this.mirror(attribute);
    select.removeAttribute('id');
    Object.assign(select, { hidden: true, required: false });
    this.append(...(select.multiple ? [this.chips] : []), this.input, this.list, this.status);
    this.listen();
    this.showChosen();
  }

  listen() {
    const { input, list, select } = this;
    input.addEventListener('input', () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.search(input.value), 150);
    });
    input.addEventListener('click', () => list.hidden && this.browse());
    input.addEventListener('keydown', (event) => this.press(event));
    input.addEventListener('blur', () => this.leave());
    // The focus stays in the box.
    list.addEventListener('mousedown', (event) => event.preventDefault());
    list.addEventListener('click', ({ target }) => target.choice && this.choose(target.choice));
    this.chips.addEventListener('click', ({ target }) => {
      if (!target.option) return;
      target.option.remove();
      this.changed();
      input.focus();
    });
    const mark = () => this.mirror('aria-invalid');
    new MutationObserver(mark).observe(select, { attributeFilter: ['aria-invalid'] });
    mark();
  }

  mirror(name) {
    const value = this.select.getAttribute(name);
    if (value === null) this.input.removeAttribute(name);
    else this.input.setAttribute(name, value);
  }

  browse() {
    this.input.select();
    this.search('');
  }

  async search(text) {
    this.request?.abort();
    const { signal } = (this.request = new AbortController());
    const url = new URL(this.dataset.url, location.href);
    url.searchParams.set('search', text);
    try {
      const response = await fetch(url, { signal, headers: { Accept: 'application/json' } });
      const { items } = await response.json();
      this.offer(items, items.length === 0 ? this.dataset.none : '');
    } catch {
      if (!signal.aborted) this.offer([], this.dataset.offline);
    }
  }

  offer(choices, note = '') {
    const options = choices.map((choice, index) => {
      const textContent = choice.label ?? choice.value;
      const id = `${this.list.id}-${index}`;
      return element('li', { id, textContent, choice }, { role: 'option' });
    });
    this.list.replaceChildren(...options);
    this.list.hidden = options.length === 0;
    this.input.ariaExpanded = String(options.length > 0);
    this.status.textContent = note;
    this.point(options[0]);
  }

  point(option) {
    this.active?.removeAttribute('aria-selected');
    this.active = option;
    if (!option) return this.input.removeAttribute('aria-activedescendant');
    option.ariaSelected = 'true';
    option.scrollIntoView({ block: 'nearest' });
    this.input.setAttribute('aria-activedescendant', option.id);
  }

  press(event) {
    const { active, input, select } = this;
    if (event.isComposing) return;
    const isSettled = !active && input.value === this.shown;
    if (event.key === 'ArrowDown' && !active) this.browse();
    else if (event.key === 'ArrowDown') this.point(active.nextElementSibling ?? active);
    else if (event.key === 'ArrowUp' && active) this.point(active.previousElementSibling ?? active);
    else if (event.key === 'Escape' && !isSettled) this.showChosen();
    else if (event.key !== 'Enter' || isSettled) return;
    else if (input.value === '' && this.shown !== '' && !select.multiple) this.leave();
    else if (active) this.choose(active.choice);
    event.preventDefault();
  }

  choose({ value, label }) {
    const { select } = this;
    const option = new Option(label ?? value, value, true, true);
    if (!select.multiple) select.replaceChildren(option);
    else if (![...select.options].some((other) => other.value === option.value)) select.add(option);
    this.changed();
  }

  /** An emptied box is no choice. Any other text that was not chosen is dropped. */
  leave() {
    const isEmptied = !this.select.multiple && this.input.value === '' && this.shown !== '';
    if (isEmptied) this.choose({ value: '', label: '' });
    else this.close();
  }

  changed() {
    this.showChosen();
    this.select.dispatchEvent(new Event('change', { bubbles: true }));
  }

  showChosen() {
    const { select, input } = this;
    const chosen = [...select.selectedOptions].filter(({ value }) => value !== '');
    this.shown = select.multiple ? '' : (chosen[0]?.text ?? '');
    input.required = this.isRequired && (!select.multiple || chosen.length === 0);
    const chips = (select.multiple ? chosen : []).map((option) => {
      const chip = element('li', { textContent: option.text });
      const ariaLabel = `${this.dataset.remove}: ${option.text}`;
      chip.append(element('button', { type: 'button', textContent: '×', ariaLabel, option }));
      return chip;
    });
    this.chips.replaceChildren(...chips);
    this.close();
  }

  close() {
    clearTimeout(this.timer);
    this.request?.abort();
    this.input.value = this.shown;
    this.offer([]);
  }
}

customElements.define('choice-search', ChoiceSearch);
