import type { Address } from './options.js';

const MAILBOX = /^[^\s@<>(),;:"\\[\]]+@[^\s@<>(),;:"\\[\]]+$/u;

/** A header is one line. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}

/** A text must be one address, so that a user's "a@x, b@y" never becomes two recipients. */
export function mailboxOf(given: Address, header: string): { name: string; address: string } {
  const { name = '', address } = typeof given === 'string' ? { address: given } : (given ?? {});
  if (typeof address === 'string' && MAILBOX.test(address) && !/\p{Cc}/u.test(address)) {
    return { name: oneLine(name), address };
  }
  throw new TypeError(
    `The mail's "${header}" is ${JSON.stringify(address)}, which is not one email address. Pass several as an array, and a name as { name, address }.`,
  );
}
