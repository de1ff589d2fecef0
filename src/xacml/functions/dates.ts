import { addMonths, calendarDay, daysSinceEpoch } from '../data-types/calendar.js';
import { DAY_TIME_DURATION, YEAR_MONTH_DURATION } from '../data-types/durations.js';
import { DATE, DATE_TIME, localSeconds, type Moment, TIME } from '../data-types/moments.js';
import { BOOLEAN } from '../data-types/primitives.js';
import {
  addSeconds,
  compareSeconds,
  floorDiv,
  floorMod,
  negateSeconds,
  SECONDS_IN_DAY,
  type Seconds,
} from '../data-types/seconds.js';
import { alsoUnder, type FirstOrderFunction, fixed, one, V1, V2, V3 } from './function.js';

function plusSeconds(moment: Moment, duration: Seconds): Moment {
  return { ...addSeconds(moment, duration), zone: moment.zone };
}

/** Months are added on the calendar of the value's own zone. */
function plusMonths(moment: Moment, months: bigint): Moment {
  const days = floorDiv(localSeconds(moment), SECONDS_IN_DAY);
  const shift = daysSinceEpoch(addMonths(calendarDay(days), months)) - days;
  return { ...moment, whole: moment.whole + shift * SECONDS_IN_DAY };
}

/** The range includes both ends and may pass midnight. An end with no zone is in the zone of `time`. */
function timeInRange(time: Moment, from: Moment, to: Moment): boolean {
  const inUtcDay = ({ whole, fraction, zone }: Moment): Seconds => ({
    whole: floorMod(zone === undefined ? whole - (time.zone ?? 0n) : whole, SECONDS_IN_DAY),
    fraction,
  });
  const [now, start, end] = [inUtcDay(time), inUtcDay(from), inUtcDay(to)];
  const started = compareSeconds(start, now) <= 0;
  const notEnded = compareSeconds(now, end) <= 0;
  return compareSeconds(start, end) <= 0 ? started && notEnded : started || notEnded;
}

const INSTANT = one(DATE_TIME);
const SECONDS = one(DAY_TIME_DURATION);
const MONTHS = one(YEAR_MONTH_DURATION);

const DATE_ARITHMETIC = [
  fixed(`${V3}dateTime-add-dayTimeDuration`, [INSTANT, SECONDS], INSTANT, plusSeconds),
  fixed(`${V3}dateTime-subtract-dayTimeDuration`, [INSTANT, SECONDS], INSTANT, (moment, duration) =>
    plusSeconds(moment, negateSeconds(duration)),
  ),
  ...[DATE_TIME, DATE].flatMap((type) => [
    fixed(`${V3}${type.name}-add-yearMonthDuration`, [one(type), MONTHS], one(type), plusMonths),
    fixed(`${V3}${type.name}-subtract-yearMonthDuration`, [one(type), MONTHS], one(type), (moment, months) =>
      plusMonths(moment, -months),
    ),
  ]),
];

export const DATE_FUNCTIONS: readonly FirstOrderFunction[] = [
  ...DATE_ARITHMETIC.flatMap((fn) => alsoUnder(V1, fn)),
  fixed(`${V2}time-in-range`, [one(TIME), one(TIME), one(TIME)], one(BOOLEAN), timeInRange),
];
