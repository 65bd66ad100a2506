import { labelFor } from '../../fields/index.js';
import { type ErrorMessages, ValidationException } from '../../mediator/index.js';
import type { PageRequest } from './page.js';

const DEFAULT_PAGE_SIZE = 20;

/** The page that is asked for, with its defaults. A number that cannot be one is a 400. */
export function pageNumbersOf(
  request: PageRequest,
  messages: ErrorMessages,
): { page: number; pageSize: number; offset: number } {
  const page = positive('page', request.page ?? 1, messages);
  const pageSize = positive('pageSize', request.pageSize ?? DEFAULT_PAGE_SIZE, messages);
  return { page, pageSize, offset: (page - 1) * pageSize };
}

function positive(field: string, value: number, messages: ErrorMessages): number {
  if (Number.isInteger(value) && value >= 1) return value;
  const key = Number.isInteger(value) ? 'min' : 'isInt';
  throw new ValidationException({ [field]: [messages.text(key, labelFor(field), 1)] });
}
