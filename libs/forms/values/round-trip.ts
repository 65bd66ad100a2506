import { entriesOf, type Field, findRule, type ValueType } from '../../fields/index.js';
import type { ValueCodec } from './value-codec.js';

// A form cannot tell null from unticked, '' from null, or LF from CRLF. For such a value it
// carries the original in a hidden field, which binding uses if the user left the input alone.

/** The same text for all values that look the same on a form. */
export function lookOf(value: unknown, field: Field, codec: ValueCodec, type = field.type): string {
  const look = (item: unknown, of: ValueType, owner = field): string =>
    lookOf(item, owner, codec, of);
  if (type.kind === 'boolean') return value ? 'true' : '';
  if (type.kind === 'list' || type.kind === 'dictionary') {
    const items = entriesOf(value).map(([key, item]) => [String(key), look(item, type.item)]);
    if (items.length === 0) return '';
    const isSelect = isMultiSelect(field, type);
    return joined(isSelect ? [...new Set(items.map(([, item]) => item))].sort() : items.flat());
  }
  if (type.kind === 'object' && !codec.isSingle(type)) {
    if (value == null) return '';
    const parts = [...type.shape.fields.values()]
      .filter(({ bound }) => bound)
      .map((inner) => look((value as Record<string, unknown>)[inner.name], inner.type, inner));
    return parts.some(Boolean) ? joined(parts) : '';
  }
  const text = codec.formatForInput(value, type).replace(/\r\n?/g, '\n');
  if (text.trim() === '') return '';
  return findRule(field, 'isHexColor') ? text.toLowerCase() : text;
}

/** Not as JSON, whose escapes would double with each level of nesting. */
function joined(parts: readonly string[]): string {
  return parts.map((part) => `${part.length}:${part}`).join('');
}

/** Whether the form, posted untouched, would give another value. */
export function isLossy(
  value: unknown,
  field: Field,
  codec: ValueCodec,
  type = field.type,
): boolean {
  if (value === undefined) return false;
  if (value === null) return ['boolean', 'list', 'dictionary'].includes(type.kind);
  switch (type.kind) {
    case 'text': {
      const text = String(value);
      const isRecased = findRule(field, 'isHexColor') !== undefined && /[A-F]/.test(text);
      const isBlank = text.trim() === '' && field.optional && type === field.type;
      return text.includes('\r') || isRecased || isBlank;
    }
    case 'instant':
    case 'isoText': {
      const posted = codec.parse(codec.formatForInput(value, type), type, true);
      return codec.format(posted) !== codec.format(value);
    }
    case 'list':
    case 'dictionary': {
      const items = entriesOf(value);
      if (isMultiSelect(field, type)) return items.length > 1; // A browser posts its own order.
      if (!codec.isSingle(type.item)) return false;
      return items.some(([, item]) => isLossy(item, field, codec, type.item));
    }
    case 'object':
      return field.optional && !codec.isSingle(type) && lookOf(value, field, codec, type) === '';
    default:
      return false;
  }
}

export function isMultiSelect(field: Field, type: ValueType): boolean {
  return type.kind === 'list' && (field.choices !== undefined || type.item.kind === 'enum');
}

/** The original value, as the hidden field holds it. */
export function originalOf(value: unknown, codec: ValueCodec): string {
  return JSON.stringify(value, (_key, item: unknown) => {
    if (typeof item === 'bigint') return String(item);
    if (item instanceof Set) return [...(item as Set<unknown>)];
    if (item instanceof Map) return Object.fromEntries(item as Map<string, unknown>);
    return typeof item === 'object' && item && codec.binderOf(item) ? codec.format(item) : item;
  });
}
