// Our own parsers, against an independent reading where there is one, and against noise.
import { HttpException } from '@nestjs/common';
import fc from 'fast-check';
import { Readable } from 'node:stream';
import { parsePairs, segmentsOf, toTree } from '../../libs/features/binding/form-tree.js';
import { measureJson, parseJson } from '../../libs/features/binding/json-text.js';
import { recordOf } from '../../libs/features/binding/members.js';
import { readMultipart } from '../../libs/features/binding/multipart.js';
import { setFlash, takeFlash } from '../../libs/features/http/flash.js';
import { Settings } from '../../libs/features/settings.js';
import { Locales } from '../../libs/features/variants/locales.js';
import { splitPath } from '../../libs/fields/index.js';
import { formatLocal, parseDay, parseInstant, parseTime } from '../../libs/forms/values/dates.js';
import { parseBigInt, parseDigits, parseNumber } from '../../libs/forms/values/numbers.js';
import { Refusal } from '../../libs/forms/values/refusal.js';

const { limits } = new Settings('/');
const options = { seed: 9, numRuns: 300 };
const unicode = fc.string({ unit: 'binary' });
const madeOf = (...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength: 14 });
const holds = <T>(input: fc.Arbitrary<T>, check: (value: T) => unknown) =>
  fc.assert(
    fc.property(input, (value) => void check(value)),
    options,
  );

function refused(error: unknown) {
  expect(error).toBeInstanceOf(HttpException);
  expect([400, 413]).toContain((error as HttpException).getStatus());
}

function orRefused<T>(parse: () => T) {
  try {
    return parse();
  } catch (error) {
    return void refused(error);
  }
}

describe('query strings and forms', () => {
  it('read what URLSearchParams writes', () =>
    holds(fc.array(fc.tuple(unicode, unicode)), (pairs) =>
      expect(parsePairs(String(new URLSearchParams(pairs)), limits)).toEqual(pairs),
    ));

  it('read noise as URLSearchParams does, or refuse it', () =>
    holds(madeOf(...'a=&+%4', '%41', '%C3', '%A9', '%00', '%zz'), (text) => {
      const pairs = orRefused(() => parsePairs(text, limits));
      if (pairs) expect(pairs).toEqual([...new URLSearchParams(text)]);
      else expect([...new URLSearchParams(text)].join()).toContain('\uFFFD');
    }));

  it('keep each value in the tree, and touch no prototype', () => {
    const name = madeOf(...'a0.[]', '1000', '1073741824', '__proto__', 'constructor', 'prototype');
    const leaves = (input: any): string[] =>
      typeof input === 'string' ? [input] : Object.values(input).flatMap(leaves);
    holds(fc.array(name), (names) => {
      const pairs = names.map((each, index) => [each, `v${index}`] as const);
      const kept = pairs.filter(
        ([each]) => splitPath(each)[0] !== undefined && !splitPath(each).includes('__proto__'),
      );
      expect(leaves(toTree(pairs, limits)).sort()).toEqual(kept.map(([, value]) => value).sort());
      for (const each of names) expect(segmentsOf(each, limits)).toEqual(splitPath(each));
    });
    expect(Object.keys(Object.prototype)).toEqual([]);
  });
});

describe('JSON', () => {
  const members = (value: any): any[] =>
    value && typeof value === 'object' ? Object.values(value) : [];
  const isGroup = (value: unknown) => value !== null && typeof value === 'object';
  const depthOf = (value: unknown): number =>
    isGroup(value) ? 1 + Math.max(0, ...members(value).map(depthOf)) : 0;
  const countOf = (value: unknown): number =>
    isGroup(value) ? members(value).reduce((sum, item) => sum + 1 + countOf(item), 0) || 1 : 0;

  it('is measured as it turns out', () =>
    holds(fc.jsonValue(), (value) =>
      expect(measureJson(JSON.stringify(value))).toEqual({
        values: countOf(value),
        depth: depthOf(value),
      }),
    ));

  it('is read or refused', () =>
    holds(madeOf(...'{}[]":,\\1 ', '"a"', '"__proto__"'), (text) =>
      expect(JSON.stringify(orRefused(() => parseJson(text, limits))) ?? '').not.toContain(
        '"__proto__":',
      ),
    ));

  it('keeps members whose names are numbers', () =>
    holds(
      fc.array(fc.tuple(fc.oneof(fc.nat(2000), fc.constantFrom(2 ** 30, 0.5, '-1', '')), fc.nat())),
      (entries) => expect(recordOf(entries)).toEqual(Object.fromEntries(entries)),
    ));
});

describe('multipart', () => {
  const read = (body: Buffer, step: number) => {
    const chunks = Array.from({ length: Math.ceil(body.length / step) }, (_, n) =>
      body.subarray(n * step, (n + 1) * step),
    );
    const headers = { 'content-type': 'multipart/form-data; boundary=edge' };
    return readMultipart(Object.assign(Readable.from(chunks), { headers }) as never, limits);
  };
  const content = madeOf(...'a-é\r\n', '\r\n--', '\r\n--edg', '\r\n\r\n');
  const parts = fc.array(fc.tuple(fc.boolean(), content), { minLength: 1, maxLength: 4 });
  const bodyOf = (given: [boolean, string][]) =>
    given
      .map(
        ([isFile, text]) =>
          `--edge\r\nContent-Disposition: form-data; name="a"${isFile ? '; filename="f"' : ''}\r\n\r\n${text}\r\n`,
      )
      .join('') + '--edge--\r\n';
  const step = fc.integer({ min: 1, max: 200 });

  it('gives back each part, wherever the chunks end', async () => {
    const property = fc.asyncProperty(parts, step, async (given, size) => {
      const pairs = await read(Buffer.from(bodyOf(given)), size);
      const found = pairs.map(async ([, value]) =>
        typeof value === 'string' ? [false, value] : [true, await value.text()],
      );
      expect(await Promise.all(found)).toEqual(given);
    });
    await fc.assert(property, { ...options, numRuns: 60 });
  });

  it('ends on a damaged body too', async () => {
    const damage = fc.tuple(
      fc.nat(300),
      fc.nat(60),
      madeOf(
        ...'\r\n";=:-\0',
        '--edge',
        '--edge--',
        "name*=x''%",
        '\r\nContent-Type: text/plain; charset=x',
      ),
    );
    const property = fc.asyncProperty(parts, damage, step, async (given, [at, cut, put], size) => {
      const whole = bodyOf(given);
      const from = at % whole.length;
      const body = Buffer.from(whole.slice(0, from) + put + whole.slice(from + cut));
      const pairs = await read(body, size).catch(refused);
      for (const [name] of pairs ?? []) expect(typeof name).toBe('string');
    });
    await fc.assert(property, { ...options, numRuns: 200 });
  }, 30_000);
});

describe('numbers', () => {
  it('come back as they were written', () => {
    holds(fc.double({ noNaN: true, noDefaultInfinity: true }), (n) =>
      expect(parseNumber(String(n))).toBe(n + 0),
    );
    holds(fc.bigInt(), (n) => expect(parseBigInt(String(n))).toBe(n));
  });

  it('are never made up from noise', () =>
    holds(madeOf(...'019+-.,e x', '9999999999'), (text) => {
      for (const value of [
        parseNumber(text),
        parseNumber(text, true),
        parseDigits(text),
        parseBigInt(text),
      ]) {
        if (value instanceof Refusal) continue;
        expect(text).toMatch(/^[^x,]*\d[^x,]*$/);
        expect(Number(value) + 0).toBe(Number(text) + 0);
      }
    }));
});

describe('dates', () => {
  const zone = fc.constantFrom('UTC', 'America/New_York', 'Australia/Lord_Howe', 'Pacific/Apia');

  it('show the same time after a form has held them', () => {
    const date = fc.date({
      min: new Date('1900-01-01'),
      max: new Date('2100-01-01'),
      noInvalidDate: true,
    });
    holds(fc.tuple(date, zone), ([moment, name]) => {
      const text = formatLocal(moment, name);
      expect(formatLocal(parseInstant(text, name) as Date, name)).toBe(text);
      expect(parseInstant(moment.toISOString())).toEqual(moment);
    });
  });

  it('are real, or refused', () => {
    const pieces = fc.tuple(
      fc.constantFrom('0000', '0001', '1900', '2024', '9999'),
      fc.constantFrom('-00', '-01', '-02', '-12', '-13'),
      fc.constantFrom('-00', '-01', '-29', '-30', '-31', '-32'),
      fc.constantFrom('', 'T00:00', ' 23:59:59.9999999', 'T24:00', 't12:60', 'T23:59:60'),
      fc.constantFrom('', 'Z', 'z', '+23:59', '-2359', ' 01', '+24:00', '+1'),
    );
    holds(fc.tuple(pieces, zone), ([parts, name]) => {
      const text = parts.join('');
      const day = text.slice(0, 10);
      const [moment, parsedDay, time] = [
        parseInstant(text, name),
        parseDay(text),
        parseTime(parts[3].slice(1)),
      ];
      if (!(time instanceof Refusal)) expect(time).toMatch(/^(00|23):[05]/);
      if (!(parsedDay instanceof Refusal)) expect(parsedDay).toBe(day);
      if (moment instanceof Refusal) return;
      expect(new Date(day).toISOString().slice(0, 10)).toBe(day);
      expect(Math.abs(moment.getTime() - Date.parse(day))).toBeLessThan(2 * 86_400_000);
    });
  });
});

it('a flash message fits its cookie, and any cookie can be read', () => {
  let kept = '';
  const exchange: any = {
    cookie: () => kept,
    setCookie: (_: string, value: string) => (kept = value),
    keepPrivate() {},
  };
  holds(fc.tuple(unicode, fc.nat(200)), ([unit, count]) => {
    const text = `a${unit.repeat(count)}`;
    setFlash(exchange, text);
    expect(kept).toMatch(/^[\w-]{1,4000}$/);
    const shown = takeFlash(exchange)!;
    expect(shown === text || (shown.endsWith('…') && text.startsWith(shown.slice(0, -1)))).toBe(
      true,
    );
    kept = `${unit}=`;
    expect(typeof takeFlash(exchange)).toBe('string');
  });
});

it('any Accept-Language gives a language of the app, which Intl takes', () => {
  const locales = new Locales(['en', 'de', 'pt-BR'], 'en');
  holds(madeOf(...'-,;=*_ xu', 'de', 'pt', 'CH', 'Latn', '419', 'q=0', 'q=0.5'), (header) => {
    const locale = locales.of({ preference: () => undefined, header: () => header } as never);
    expect(Intl.getCanonicalLocales(locale)[0]).toMatch(/^(en|de|pt-BR)\b/);
  });
});
