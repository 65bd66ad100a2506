/** True for a real day of the calendar, written `YYYY-MM-DD`. */
export function isDay(value: unknown): value is string {
  if (typeof value !== 'string' || !/^(?!0000)\d{4}-\d\d-\d\d$/.test(value)) return false;
  const date = new Date(value);
  // `Date` rolls 30 February over into March.
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(value);
}

export function isTimeOfDay(value: unknown): value is string {
  return (
    typeof value === 'string' && /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?$/.test(value)
  );
}
