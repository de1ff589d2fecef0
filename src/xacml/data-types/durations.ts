import { defineType } from './data-type.js';
import { INTEGER } from './primitives.js';
import { fractionText, keyOfSeconds, negateSeconds, SECONDS_IN_DAY, type Seconds, seconds } from './seconds.js';

const DAY_TIME = /^(-)?P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(?=\.?\d)(\d*)(?:\.(\d*))?S)?)?$/;
const YEAR_MONTH = /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?$/;

const part = (count: bigint, unit: string): string => (count === 0n ? '' : `${count}${unit}`);

export const DAY_TIME_DURATION = defineType<Seconds>('dayTimeDuration', {
  example: 'P1DT2H30M',
  read(token) {
    const found = DAY_TIME.exec(token);
    if (!found) return undefined;
    const [, minus, days = 0, hours = 0, minutes = 0, whole = 0, fraction] = found;
    const size = seconds(
      ((BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes)) * 60n + BigInt(whole),
      fraction,
    );
    return minus ? negateSeconds(size) : size;
  },
  format(value) {
    const size = value.whole < 0n ? negateSeconds(value) : value;
    const rest = size.whole % SECONDS_IN_DAY;
    const lastPart = size.fraction === '' ? part(rest % 60n, 'S') : `${rest % 60n}${fractionText(size)}S`;
    const clock = part(rest / 3600n, 'H') + part((rest / 60n) % 60n, 'M') + lastPart;
    const parts = part(size.whole / SECONDS_IN_DAY, 'D') + (clock && `T${clock}`);
    return `${value.whole < 0n ? '-' : ''}P${parts || 'T0S'}`;
  },
  key: keyOfSeconds,
});

/** Held as a number of months. */
export const YEAR_MONTH_DURATION = defineType<bigint>('yearMonthDuration', {
  example: 'P1Y6M',
  read(token) {
    const found = YEAR_MONTH.exec(token);
    if (!found) return undefined;
    const [, minus, years = 0, months = 0] = found;
    const size = BigInt(years) * 12n + BigInt(months);
    return minus ? -size : size;
  },
  format(value) {
    const size = value < 0n ? -value : value;
    return `${value < 0n ? '-' : ''}P${part(size / 12n, 'Y') + part(size % 12n, 'M') || '0M'}`;
  },
  key: INTEGER.key,
});
