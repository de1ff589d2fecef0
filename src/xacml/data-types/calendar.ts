/** The Gregorian calendar for years of any size. It repeats every 400 years, so `Date` serves within one cycle. */

import { floorDiv, floorMod } from './seconds.js';

export interface CalendarDay {
  /** Year 0 is 1 BCE, as in ISO 8601. */
  readonly year: bigint;
  readonly month: number;
  readonly day: number;
}

const YEARS_IN_CYCLE = 400n;
const DAYS_IN_CYCLE = 146_097n;
const MS_IN_DAY = 86_400_000;
const EPOCH_YEAR = 1970;

function yearInFirstCycle(year: bigint): number {
  return EPOCH_YEAR + Number(floorMod(year - BigInt(EPOCH_YEAR), YEARS_IN_CYCLE));
}

export function daysInMonth(year: bigint, month: number): number {
  const like = yearInFirstCycle(year);
  return (Date.UTC(like, month) - Date.UTC(like, month - 1)) / MS_IN_DAY;
}

export function daysSinceEpoch({ year, month, day }: CalendarDay): bigint {
  const cycles = floorDiv(year - BigInt(EPOCH_YEAR), YEARS_IN_CYCLE);
  return cycles * DAYS_IN_CYCLE + BigInt(Date.UTC(yearInFirstCycle(year), month - 1, day) / MS_IN_DAY);
}

export function calendarDay(days: bigint): CalendarDay {
  const like = new Date(Number(floorMod(days, DAYS_IN_CYCLE)) * MS_IN_DAY);
  const year = floorDiv(days, DAYS_IN_CYCLE) * YEARS_IN_CYCLE + BigInt(like.getUTCFullYear());
  return { year, month: like.getUTCMonth() + 1, day: like.getUTCDate() };
}

/** A day past the end of the new month becomes its last. */
export function addMonths(from: CalendarDay, months: bigint): CalendarDay {
  const total = from.year * 12n + BigInt(from.month - 1) + months;
  const year = floorDiv(total, 12n);
  const month = Number(floorMod(total, 12n)) + 1;
  return { year, month, day: Math.min(from.day, daysInMonth(year, month)) };
}
