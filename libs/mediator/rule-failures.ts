import { isRecord } from '../common/index.js';
import type { Field, Rule } from '../fields/index.js';
import type { ErrorMessages } from './error-messages.js';

const TYPE_RULES = /^(isString|isNumber|isInt|isBoolean|isArray|isDate|isFile|isMoney)$/;

/** What to tell the user about the rules that one value broke. */
export function describeFailures(
  failed: readonly Rule[],
  field: Field,
  value: unknown,
  owner: object,
  messages: ErrorMessages,
): string[] {
  if (failed.length === 0) return [];
  const { label } = field;
  const own = (rule: Rule): string | undefined =>
    rule.check?.ownMessage(value, owner, label, messages.translate);
  const stock = failed.filter(({ check }) => !check?.isCustom);
  if ((value ?? '') === '' && stock.length > 0) {
    const presence = failed.filter(({ name }) => name === 'isDefined' || name === 'isNotEmpty');
    return [[...presence, ...failed].map(own).find(Boolean) ?? messages.text('required', label)];
  }
  // A value of the wrong type breaks the other rules too, which says nothing new.
  const wrongType = failed.find(({ name }) => TYPE_RULES.test(name));
  return (wrongType ? [wrongType] : failed).map((rule) => {
    const [key, ...args] = keyOf(rule, value);
    const text = own(rule) ?? (messages.has(key) ? messages.text(key, label, ...args) : undefined);
    if (text) return text;
    const fallback = rule.check?.defaultMessage(value, owner, messages.translate(label));
    return fallback ? asSentence(fallback) : messages.text('invalid', label);
  });
}

/** Some rules check several things; the message names the one that failed. */
function keyOf({ name, constraints }: Rule, value: unknown): [string, ...unknown[]] {
  const [first, second] = constraints;
  if (/^(isLength|minLength|maxLength)$/.test(name) && typeof value !== 'string') {
    return ['isString'];
  }
  if (name === 'isLength') {
    const isShort = [...String(value)].length < Number(first) || second === undefined;
    return isShort ? ['minLength', first] : ['maxLength', second];
  }
  if (name === 'arrayMinSize' && first === 1) return ['arrayNotEmpty'];
  if (name === 'isNumber' && Number.isFinite(value) && isRecord(first)) {
    return ['maxDecimals', first.maxDecimalPlaces];
  }
  return [name, ...constraints];
}

function asSentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.!?]$/.test(text) ? '' : '.');
}
