import { BadRequestException } from '@nestjs/common';
import { itemPath, memberPath, type Shape, type ValueType } from '../../fields/index.js';
import { isTree, itemsOf, memberOf } from '../../forms/index.js';
import type { Limits } from '../options.js';
import { Allowance } from './allowance.js';

/** Refuses a posted form that is too large to be shown again: each row comes back in full. */
export function checkFormSize(form: unknown, shape: Shape, limits: Limits): void {
  const allowance = new Allowance(limits.fields, 'fields');
  let rows = 0;
  const visit = (input: unknown, type: ValueType, path: string): void => {
    if (input === undefined) return;
    if (type.kind === 'object') {
      allowance.spend(type.shape.fields.size, path);
      for (const { name, type: inner } of type.shape.fields.values()) {
        visit(memberOf(input, name), inner, memberPath(path, name));
      }
    } else if (type.kind === 'list' || type.kind === 'dictionary') {
      const items =
        type.kind === 'list' ? itemsOf(input) : Object.entries(isTree(input) ? input : {});
      if (type.item.kind !== 'object') allowance.spend(items.length, path);
      else if ((rows += items.length) > limits.formRows) throw tooManyRows(limits);
      for (const [key = '', item] of items) visit(item, type.item, itemPath(path, key));
    }
  };
  visit(form, { kind: 'object', shape }, '');
}

function tooManyRows({ formRows }: Limits): BadRequestException {
  return new BadRequestException(
    `The form was not saved, and with more than ${formRows} rows it cannot be shown again.`,
  );
}
