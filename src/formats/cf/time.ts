import { calendarNamed, SECONDS_PER_DAY, timeOf } from '../../shared/calendar';
import { InputError, messageOf } from '../../shared/errors';
import { secondsIn } from '../../shared/units';
import type { Clock } from '../../shared/velocity';
import { product, type Variable } from '../dataset';
import { textOf, unitOf, type Warn } from './attributes';
import { readCoordinates } from './values';

export interface TimeUnit {
  name: string;
  /** Absent for a unit that is not a physical one, such as `frame`. */
  seconds?: number;
  /** The date of time zero. */
  epoch?: Clock;
}

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');

/** What some releases of ROMS, and NEMO through IOIPSL, write for CF's names. */
const MODEL_CALENDARS = new Map([
  ['gregorian_proleptic', 'proleptic_gregorian'],
  ['360d', '360_day'],
]);

/** Reads a unit such as `s` or `hours since 1950-01-01`. `owner` names what has it, for messages. */
export function parseTimeUnit(text: string, calendarName: string, owner: string): TimeUnit {
  const [name, date] = text.trim().split(/\s+(?:since|after|from)\s+/i);
  if (name.includes('%Y'))
    throw new InputError(
      `${owner} holds dates written as numbers, "${text}". Convert them with "cdo -r copy in.nc out.nc", or set frameInterval.`,
    );
  if (date === undefined) return { name, seconds: secondsIn(name) };
  // MATLAB's datenum counts from the day before 1 January of year 0.
  if (/^0000-0?1-0?0( 00:00(:00)?)?$/.test(date) && secondsIn(name) === SECONDS_PER_DAY)
    return {
      name,
      seconds: SECONDS_PER_DAY,
      epoch: { calendar: 'proleptic_gregorian', origin: '-0001-12-31' },
    };
  const calendar = calendarNamed(MODEL_CALENDARS.get(calendarName) ?? (calendarName || 'standard'));
  if (!calendar)
    throw new InputError(`${owner} has the unknown calendar "${calendarName}". Set frameInterval.`);
  const seconds = calendar === '360_day' && /^months?$/i.test(name) ? 30 * SECONDS_PER_DAY : secondsIn(name);
  if (seconds === undefined) {
    throw new InputError(
      `${owner} counts in "${name}", which is not a unit of time of fixed length. Set frameInterval or units.time.`,
    );
  }
  const origin = date
    // ADCIRC copies the line of its input file, comment and all.
    .replace(/\s*!.*/, '')
    .replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, '$1-$2-$3')
    .replace(/^(\d\d?)-([a-z]{3})-(\d{4})/i, '$3-$2-$1')
    .replace(/^(\d{4})[/ ](\d\d?)[/ ]/, '$1-$2-')
    .replace(/(?<=^\d{4}-)[a-z]{3}(?=-)/i, (month) => String(MONTHS.indexOf(month.toLowerCase()) + 1));
  try {
    timeOf({ calendar, origin }, origin);
  } catch (error) {
    throw new InputError(
      `${owner} has the units "${text}". ${messageOf(error)} Set units.time to mend them.`,
    );
  }
  return { name, seconds, epoch: { calendar, origin } };
}

/** POP dates a mean at the end of its interval, though the mean stands best for the middle. */
export function reportLateMeans(field: Variable, time: Variable, neighbours: Variable[], warn: Warn): void {
  const bounds = neighbours.find(({ name }) => name === textOf(time, 'bounds'));
  const isMean = /\btime: ?mean/.test(textOf(field, 'cell_methods'));
  if (!isMean || !bounds || product(bounds.shape) !== 2 * product(time.shape)) return;
  const [start, end] = readCoordinates(bounds).slice(-2);
  if (end > start && readCoordinates(time).at(-1) === end)
    warn(
      `Each snapshot is a mean that ${time.name} dates at the end of its interval, so the flow runs half an interval late. ` +
        'To centre them, set units.time with an epoch that is so much earlier.',
    );
}

/** Beside its rounded times, FVCOM writes whole days and milliseconds. */
function fvcomDays({ length }: Float64Array, neighbours: Variable[]): Float64Array | undefined {
  const [days, milliseconds] = ['Itime', 'Itime2']
    .map((wanted) => neighbours.find(({ name, shape }) => name === wanted && product(shape) === length))
    .map((variable) => variable && readCoordinates(variable));
  return milliseconds && days?.map((day, i) => day + milliseconds[i] / (1000 * SECONDS_PER_DAY));
}

/** Single precision misses the hours by seconds or minutes when it counts days from a distant epoch, as FVCOM's does. */
export function withoutRounding(
  variable: Variable,
  values: Float64Array,
  neighbours: Variable[],
  warn: Warn,
): Float64Array {
  const seconds = secondsIn((unitOf(variable) ?? '').split(/\s+since\s+/i)[0]);
  if (variable.type !== 'float32' || !seconds) return values;
  const precision = 2 ** -23 * seconds * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const whole = fvcomDays(values, neighbours);
  if (whole?.every((value, i) => seconds * Math.abs(value - values[i]) <= precision)) return whole;
  for (const step of [3600, 1800, 900, 600, 300, 60].filter(
    (step) => precision > 1 && step > 4 * precision,
  )) {
    const exact = values.map((value) => (Math.round((value * seconds) / step) * step) / seconds);
    if (!exact.every((value, i) => Math.fround(value) === values[i])) continue;
    if (exact.some((value, i) => value !== values[i]))
      warn(
        `${variable.name} is stored in single precision, and was taken to fall on the whole minutes that it rounds from.`,
      );
    return exact;
  }
  const isFine = values.some((value, i) => seconds * Math.abs(value - values[i - 1]) < 50 * precision);
  if (isFine && !values.every(Number.isInteger))
    warn(
      `${variable.name} is stored in single precision, which blurs the steps between snapshots. Set frameInterval if they are even.`,
    );
  return values;
}
