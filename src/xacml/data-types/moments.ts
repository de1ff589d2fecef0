/** date, time and dateTime. A value with no zone is in UTC. */

import { calendarDay, daysInMonth, daysSinceEpoch } from './calendar.js';
import { defineType } from './data-type.js';
import {
  compareSeconds,
  floorDiv,
  floorMod,
  fractionText,
  keyOfSeconds,
  SECONDS_IN_DAY,
  type Seconds,
  seconds,
} from './seconds.js';

/** Seconds since 1970 in UTC. A date is its first instant, and a time is one on 1970-01-01 in its own zone. */
export interface Moment extends Seconds {
  /** Seconds ahead of UTC, where a zone was written. */
  readonly zone: bigint | undefined;
}

const DAY = String.raw`(?<year>-?\d{4}\d*)-(?<month>0[1-9]|1[0-2])-(?<day>0[1-9]|[12]\d|3[01])`;
const CLOCK = String.raw`(?<hour>[01]\d|2[0-4]):(?<minute>[0-5]\d):(?<second>[0-5]\d)(?:\.(?<fraction>\d+))?`;
const ZONE = String.raw`(?<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;

function reader(fields: string): (token: string) => Moment | undefined {
  const form = new RegExp(`^${fields}${ZONE}$`);
  return (token) => {
    const found = form.exec(token)?.groups;
    if (!found) return undefined;
    const clock = readClock(found);
    if (!clock) return undefined;
    const local = found.year === undefined ? clock.whole % SECONDS_IN_DAY : onDay(found, clock.whole);
    if (local === undefined) return undefined;
    const zone = readZone(found.zone);
    return { whole: local - (zone ?? 0n), fraction: clock.fraction, zone };
  };
}

type Fields = Readonly<Record<string, string | undefined>>;

function readClock({ hour = '0', minute = '0', second = '0', fraction }: Fields): Seconds | undefined {
  const clock = seconds(BigInt(Number(hour) * 3600 + Number(minute) * 60 + Number(second)), fraction);
  return hour === '24' && (clock.whole > SECONDS_IN_DAY || clock.fraction !== '') ? undefined : clock;
}

function onDay(fields: Fields, clock: bigint): bigint | undefined {
  const date = { year: BigInt(fields.year ?? 0), month: Number(fields.month), day: Number(fields.day) };
  if (date.day > 28 && date.day > daysInMonth(date.year, date.month)) return undefined;
  return daysSinceEpoch(date) * SECONDS_IN_DAY + clock;
}

function readZone(text: string | undefined): bigint | undefined {
  if (text === undefined) return undefined;
  if (text === 'Z') return 0n;
  const size = BigInt(Number(text.slice(1, 3)) * 3600 + Number(text.slice(4)) * 60);
  return text.startsWith('-') ? -size : size;
}

/** The whole seconds that a clock in the value's own zone shows. */
export function localSeconds({ whole, zone }: Moment): bigint {
  return whole + (zone ?? 0n);
}

const pad = (value: number | bigint, digits = 2): string => String(value).padStart(digits, '0');

function dayText(moment: Moment): string {
  const { year, month, day } = calendarDay(floorDiv(localSeconds(moment), SECONDS_IN_DAY));
  return `${year < 0n ? `-${pad(-year, 4)}` : pad(year, 4)}-${pad(month)}-${pad(day)}`;
}

function hoursAndMinutes(size: bigint): string {
  return `${pad(size / 3600n)}:${pad((size / 60n) % 60n)}`;
}

function clockText(moment: Moment): string {
  const clock = floorMod(localSeconds(moment), SECONDS_IN_DAY);
  return `${hoursAndMinutes(clock)}:${pad(clock % 60n)}${fractionText(moment)}`;
}

function zoneText({ zone }: Moment): string {
  if (zone === undefined) return '';
  if (zone === 0n) return 'Z';
  return zone < 0n ? `-${hoursAndMinutes(-zone)}` : `+${hoursAndMinutes(zone)}`;
}

const formatDate = (moment: Moment): string => dayText(moment) + zoneText(moment);
const formatTime = (moment: Moment): string => clockText(moment) + zoneText(moment);
const formatDateTime = (moment: Moment): string => `${dayText(moment)}T${formatTime(moment)}`;

function inUtc(moment: Moment): Moment {
  return moment.zone === undefined ? moment : { ...moment, zone: 0n };
}

/** The same day, with its zone between -11:59 and +12:00. */
function inNearestZone(moment: Moment): Moment {
  if (moment.zone === undefined) return moment;
  const half = SECONDS_IN_DAY / 2n;
  return { ...moment, zone: half - floorMod(half - moment.zone, SECONDS_IN_DAY) };
}

const BY_INSTANT = { key: keyOfSeconds, compare: compareSeconds };

export const DATE = defineType<Moment>('date', {
  example: '2030-12-31',
  read: reader(DAY),
  format: formatDate,
  canonical: (moment) => formatDate(inNearestZone(moment)),
  ...BY_INSTANT,
});

export const TIME = defineType<Moment>('time', {
  example: '09:30:00+01:00',
  read: reader(CLOCK),
  format: formatTime,
  canonical: (moment) => formatTime(inUtc(moment)),
  ...BY_INSTANT,
});

export const DATE_TIME = defineType<Moment>('dateTime', {
  example: '2030-12-31T09:30:00Z',
  read: reader(`${DAY}T${CLOCK}`),
  format: formatDateTime,
  canonical: (moment) => formatDateTime(inUtc(moment)),
  ...BY_INSTANT,
});

/** Drops what is finer than a millisecond. A year that `Date` cannot hold gives an invalid Date. */
export function dateTimeToDate(value: unknown): Date {
  const { whole, fraction } = value as Moment;
  return new Date(Number(whole) * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0')));
}
