import { BadRequestException } from '@nestjs/common';
import type { Limits } from '../options.js';
import { tooDeep, tooManyValues } from './allowance.js';

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN, CLOSE] = Buffer.from('"\\,[]{}');

/** How much JSON text would become, at most, told without building any of it. */
export function measureJson(text: string): { values: number; depth: number } {
  let values = 0;
  let depth = 0;
  let level = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      while (++at < text.length && text.charCodeAt(at) !== QUOTE) {
        if (text.charCodeAt(at) === BACKSLASH) at++;
      }
    } else if (code === COMMA) {
      values++;
    } else if (code === OPEN || code === OPEN_LIST) {
      values++;
      depth = Math.max(depth, ++level);
    } else if (code === CLOSE || code === CLOSE_LIST) {
      level--;
    }
  }
  return { values, depth };
}

/** A JSON body, with no `__proto__` left in it for a guard or a transform to copy. */
export function parseJson(text: string, limits: Limits): unknown {
  if (text === '') return {};
  const { values, depth } = measureJson(text);
  if (depth > limits.depth) throw tooDeep(limits);
  if (values > limits.values) throw tooManyValues(limits);
  try {
    return JSON.parse(text, /__proto__|\\u00[5-7]/.test(text) ? withoutProto : undefined);
  } catch (error) {
    throw new BadRequestException(`The body is not valid JSON: ${(error as Error).message}`);
  }
}

function withoutProto(key: string, value: unknown): unknown {
  return key === '__proto__' ? undefined : value;
}
