import { BadRequestException } from '@nestjs/common';
import type { Limits } from '../options.js';

const USUAL_PATH_LENGTH = 100;

export function tooManyFields({ fields }: Limits): BadRequestException {
  return new BadRequestException(`The request has more than ${fields} fields.`);
}

export function tooManyValues({ values }: Limits): BadRequestException {
  return new BadRequestException(`The request has more than ${values} values.`);
}

export function tooDeep({ depth }: Limits): BadRequestException {
  return new BadRequestException(`A field is nested more than ${depth} levels deep.`);
}

/**
 * Bounds what one request may grow into. The three bytes of an empty row become an object with
 * all the fields of its class, and an error or an input for each.
 */
export class Allowance {
  private spent = 0;

  constructor(
    private readonly limit: number,
    private readonly unit: 'fields' | 'values',
  ) {}

  /** Each of them repeats the path, so under a long key they count for more. */
  spend(count: number, path = ''): void {
    this.spent += count * (1 + Math.floor(path.length / USUAL_PATH_LENGTH));
    if (this.spent > this.limit) {
      throw new BadRequestException(
        `The request has more than ${this.limit} ${this.unit}, with those that its rows leave out.`,
      );
    }
  }
}
