import { type CheerioAPI, load } from 'cheerio';

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  readonly body: any;
  readonly $: CheerioAPI;
}

type HeaderValues = Record<string, string>;
type Changes = Record<string, string | string[] | undefined>;

export const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
export const SCRIPT = { 'x-requested-with': 'XMLHttpRequest' };

/** A visitor with a cookie jar, who follows no redirect. */
export class Client {
  readonly cookies = new Map<string, string>();

  constructor(readonly url: string) {}

  async send(
    method: string,
    path: string,
    body?: RequestInit['body'],
    headers: HeaderValues = {},
  ): Promise<Answer> {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const init = { method, body, headers: { cookie, ...headers }, redirect: 'manual' as const };
    const response = await fetch(this.url + path, init);
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)!;
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      get body() {
        return JSON.parse(text);
      },
      get $() {
        return load(text);
      },
    };
  }

  get(path: string, headers?: HeaderValues) {
    return this.send('GET', path, undefined, headers);
  }

  json(method: string, path: string, body: unknown, headers?: HeaderValues) {
    return this.send(method, path, JSON.stringify(body), {
      'content-type': 'application/json',
      ...headers,
    });
  }

  /** Posts an encoded form with a valid token. */
  post(path: string, form: string, headers?: HeaderValues) {
    if (!this.cookies.has('csrf')) this.cookies.set('csrf', 't'.repeat(43));
    return this.send('POST', path, `_csrf=${this.cookies.get('csrf')}&${form}`, {
      ...FORM,
      ...headers,
    });
  }

  /** Submits a page's form as a browser would. An undefined change removes the field. */
  async submit(page: string | Answer, changes: Changes = {}, headers?: HeaderValues) {
    const { $ } = typeof page === 'string' ? await this.get(page) : page;
    const data = formData($);
    for (const [name, value] of Object.entries(changes)) {
      data.delete(name);
      for (const each of [value ?? []].flat()) data.append(name, each);
    }
    return this.send('POST', $('form[method=post]').attr('action')!, data, headers);
  }
}

export function formData($: CheerioAPI) {
  const data = new URLSearchParams();
  const form = $('form[method=post]').first();
  form.find('template').remove();
  for (const element of form.find('input[name], select[name], textarea[name]')) {
    const control = $(element);
    const { name, type, value = '' } = element.attribs;
    if (element.tagName === 'select') {
      const chosen = control.find('option[selected]');
      const options =
        chosen.length || control.is('[multiple]') ? chosen : control.find('option').first();
      for (const option of options) data.append(name, option.attribs.value);
    } else if (element.tagName === 'textarea') {
      data.append(name, control.text().replace(/\r\n?|\n/g, '\r\n'));
    } else if (type === 'hidden') {
      data.append(name, value.replace(/\r\n?|\n/g, '\r\n'));
    } else if (type !== 'file' && (type !== 'checkbox' || control.is('[checked]'))) {
      data.append(name, value.replace(/[\r\n]/g, ''));
    }
  }
  return data;
}
