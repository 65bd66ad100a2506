import { tzOffset } from '@date-fns/tz';
import { isDay, isTimeOfDay } from '../../fields/index.js';
import { Refusal } from './refusal.js';

// An unescaped + in a query string arrives as a space.
const MOMENT = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+ -]\d\d(?::?\d\d)?)?$/i;
const DAY_MS = 86_400_000;

export function parseDay(input: unknown): string | Refusal {
  const text = typeof input === 'string' ? input.trim() : '';
  if (isDay(text)) return text;
  const [, day, time, offset = 'Z'] = MOMENT.exec(text) ?? [];
  if (!isDay(day)) return new Refusal('isDateOnly');
  // Midnight UTC is how many clients write a day. Any other time could be either of two days.
  return /^[0:.]+$/.test(time) && /^(Z|.[0:]+)$/i.test(offset) ? day : new Refusal('dayWithTime');
}

export function parseTime(input: unknown): string | Refusal {
  const text = typeof input === 'string' ? input.trim().replace(/^\d:/, '0$&') : '';
  return isTimeOfDay(text) ? text : new Refusal('isTimeOnly');
}

export function hasZone(text: string): boolean {
  return MOMENT.exec(text.trim())?.[3] !== undefined;
}

/** A day alone is its midnight in UTC. A time with no offset needs `zone`. */
export function parseInstant(input: unknown, zone?: string): Date | Refusal {
  if (input instanceof Date && !Number.isNaN(input.getTime())) return input;
  const text = typeof input === 'string' ? input.trim() : '';
  if (isDay(text)) return new Date(text);
  const [, day, time, offset] = MOMENT.exec(text) ?? [];
  if (!isDay(day) || !isTimeOfDay(time)) return new Refusal('isDate');
  const wall = Date.parse(`${day}T${time}Z`);
  if (offset === undefined) return zone ? inZone(wall, zone) : new Refusal('missingZone');
  const [hours = 0, minutes = 0] = (offset.match(/\d\d/g) ?? []).map(Number);
  if (hours > 23 || minutes > 59) return new Refusal('isDate');
  return new Date(wall + (offset.startsWith('-') ? 1 : -1) * (hours * 60 + minutes) * 60_000);
}

/** As a `datetime-local` input holds it. */
export function formatLocal(date: Date, zone: string): string {
  const time = date.getTime();
  return new Date(time + offsetAt(time, zone)).toISOString().replace(/(:00\.000|\.000)?Z$/, '');
}

/** Of a time that the clocks show twice, the first. */
function inZone(wall: number, zone: string): Date | Refusal {
  const time = [wall - DAY_MS, wall + DAY_MS]
    .map((near) => wall - offsetAt(near, zone))
    .find((candidate) => candidate + offsetAt(candidate, zone) === wall);
  return time === undefined ? new Refusal('skippedTime') : new Date(time);
}

function offsetAt(time: number, zone: string): number {
  return zone === 'UTC' ? 0 : Math.round(tzOffset(zone, new Date(time)) * 60) * 1000;
}
