/** Joins the fixes of all files into tracks, in one set of units. */
import { dateOf, SECONDS_PER_DAY, timeOf } from '../../shared/calendar';
import { InputError } from '../../shared/errors';
import type { Track, Tracks } from '../../shared/tracks';
import { isDegrees, parseDuration, secondsIn } from '../../shared/units';
import type { Warn } from '../cf/attributes';
import { withTextTimes } from '../cf/text-times';
import { parseTimeUnit } from '../cf/time';
import { identify, openDataset } from '../containers/identify';
import { EARTH_RADIUS_KM, lengthRatio } from '../series/geometry';
import { readTableFile } from '../text/table';
import { fixesOfDataset } from './arrays';
import { fixesOfTable, type Fixes } from './fixes';
import type { TrackOptions } from './options';

async function fixesOfArrays(path: string, options: TrackOptions, warn: Warn): Promise<Fixes> {
  const dataset = await openDataset(path);
  return fixesOfDataset(withTextTimes([dataset], options, warn)?.[0] ?? dataset, options, warn);
}

function dropMissing(
  { time, position, path }: Fixes,
  geographic: boolean,
  { fillValue }: TrackOptions,
  warn: Warn,
): void {
  const [x, y] = position;
  let [dropped, outside] = [0, 0];
  time.forEach((t, fix) => {
    const filled =
      fillValue === 0 ? x[fix] === 0 && y[fix] === 0 : x[fix] === fillValue || y[fix] === fillValue;
    const known = !filled && Number.isFinite(x[fix] + y[fix] + (position[2]?.[fix] ?? 0));
    const astray = known && geographic && (Math.abs(y[fix]) > 90 || Math.abs(x[fix]) > 720);
    if (astray) outside++;
    if (known !== Number.isFinite(t)) dropped++;
    if (!known || astray) time[fix] = NaN;
    else if (geographic && x[fix] === 0 && y[fix] === 0)
      warn('Some fixes are at 0°E, 0°N. If that marks a failed fix, set fillValue: 0.');
  });
  if (dropped > 0) warn(`${dropped} of the fixes in ${path} lack a position or a time, and are left out.`);
  if (outside > 0)
    warn(`${outside} of the fixes in ${path} are not on the globe, and are left out. Check x and y.`);
}

/** Converts every file's times in place: to days from the earliest fix where they are dated. */
function shareTimes(
  files: Fixes[],
  options: TrackOptions,
  warn: Warn,
): { clock?: Tracks['clock']; unit?: string } {
  const units = files.map(({ timeUnit, calendar = '', path }) => {
    const text = options.units?.time ?? timeUnit;
    return text ? parseTimeUnit(text, calendar, `The time in ${path}`) : undefined;
  });
  const [first] = units;
  if (!first)
    warn(
      `The times have no units. Set units.time, such as 's', or 'days since 1899-12-30' for a spreadsheet's dates.`,
    );
  const calendarOf = (unit: typeof first) => unit?.epoch?.calendar.replace('proleptic_gregorian', 'standard');
  const starts = files.flatMap(({ time }, f) => {
    const earliest = time.reduce((least, t) => (t < least ? t : least), Infinity);
    const { epoch, seconds = 1 } = units[f] ?? {};
    return epoch && earliest < Infinity
      ? [dateOf(epoch, Math.floor(earliest * seconds + 1e-4) / SECONDS_PER_DAY)]
      : [];
  });
  const clock = first?.epoch && {
    calendar: first.epoch.calendar,
    origin: starts.sort()[0] ?? first.epoch.origin,
  };
  files.forEach(({ time, path }, f) => {
    const unit = units[f];
    const ratio = unit?.name === first?.name ? 1 : (unit?.seconds ?? NaN) / (first?.seconds ?? NaN);
    if (Number.isNaN(ratio) || calendarOf(unit) !== calendarOf(first))
      throw new InputError(`The times in ${path} and ${files[0].path} cannot be compared. Set units.time.`);
    const offset = clock && unit?.epoch ? timeOf(unit.epoch, clock.origin) * SECONDS_PER_DAY : 0;
    // Rounding to 0.1 ms makes one instant the same number, whatever epoch it was counted from.
    time.forEach(
      (t, fix) =>
        (time[fix] = clock
          ? Math.round((t * (unit?.seconds ?? 1) - offset) * 1e4) / 1e4 / SECONDS_PER_DAY
          : t * ratio),
    );
  });
  return { clock, unit: clock ? 'day' : first?.name };
}

/** Converts every file's positions in place, to the unit of the first x. */
function shareLengths(files: Fixes[], stated: string | undefined): string | undefined {
  const length = stated ?? files[0].lengthUnits[0];
  for (const { position, lengthUnits, path } of stated ? [] : files) {
    lengthUnits.forEach((unit, a) => {
      const ratio = unit && length ? lengthRatio(unit, length) : 1;
      if (!ratio)
        throw new InputError(
          `${path} has positions in ${unit}, which cannot be converted to ${length}. Set units.length.`,
        );
      position[a] = position[a].map((value) => value * ratio);
    });
  }
  return length;
}

/** Each row is a time and a position. */
function trackOf(name: string, rows: number[][], geographic: boolean, warn: Warn): Track {
  rows.sort((a, b) => a[0] - b[0]);
  const kept = rows.filter((row, r) => r === 0 || row[0] !== rows[r - 1][0]);
  const clashes = rows.filter(
    (row, r) => row[0] === rows[r - 1]?.[0] && String(row) !== String(rows[r - 1]),
  ).length;
  if (clashes > rows.length / 4)
    throw new InputError(
      `The track ${name} is in several places at once. Set id to what tells the tracks apart.`,
    );
  if (clashes > 0)
    warn(
      `The track ${name} has more than one position at ${clashes} of its times. The first of each is used.`,
    );
  const [time, ...position] = rows[0].map((_, c) => Float64Array.from(kept, (row) => row[c]));
  const [x] = position;
  for (let fix = 1; geographic && fix < x.length; fix++)
    x[fix] -= 360 * Math.round((x[fix] - x[fix - 1]) / 360);
  return { name, time, position };
}

function gapOf(
  maxGap: number | string | undefined,
  unit: string | undefined,
  dated: boolean,
): number | undefined {
  if (typeof maxGap === 'number' && dated)
    throw new InputError(`These tracks are dated, so maxGap needs a unit, as in '${maxGap} hours'.`);
  if (typeof maxGap !== 'string') return maxGap;
  const gap = parseDuration(maxGap) / (secondsIn(unit ?? '') ?? NaN);
  if (!(gap > 0))
    throw new InputError(
      'The option maxGap must be positive, and a plain number where the times have no units.',
    );
  return gap;
}

export async function readTracks(paths: string[], options: TrackOptions): Promise<Tracks> {
  const warnings = new Set<string>();
  const warn: Warn = (warning) => void warnings.add(warning);
  const files: Fixes[] = [];
  for (const path of paths) {
    files.push(
      identify(path) === 'table'
        ? fixesOfTable(readTableFile(path, options, warn), options, warn)
        : await fixesOfArrays(path, options, warn),
    );
  }
  const stated = options.units?.length;
  const geographic = stated ? isDegrees(stated) : files[0].geographic;
  if (!stated && files.some((file) => file.geographic !== geographic))
    throw new InputError('Only some of the files hold longitudes and latitudes. Set units.length.');
  if (geographic && options.z) throw new InputError('Tracks on the sphere have two dimensions. Leave out z.');
  for (const file of files) dropMissing(file, geographic, options, warn);
  const length = geographic ? 'km' : shareLengths(files, stated);
  const { clock, unit } = shareTimes(files, options, warn);

  if (files.filter(({ counted }) => counted).length > 1)
    warn(
      'Each file numbers its tracks from the start, and those of one number were joined. Open the files one at a time if they are different tracks.',
    );
  const rows = new Map<string, number[][]>();
  for (const { time, position, nameAt } of files) {
    time.forEach((t, fix) => {
      if (!Number.isFinite(t)) return;
      const name = nameAt(fix);
      if (!rows.has(name)) rows.set(name, []);
      rows.get(name)!.push([t, ...position.map((values) => values[fix])]);
    });
  }
  if (rows.size === 0) throw new InputError(`${paths[0]} holds no fix with both a position and a time.`);
  if (rows.size > 1 && [...rows.values()].every((own) => own.length === 1))
    warn('Every track has a single fix. Set id to what tells the tracks apart, or to false.');
  const tracks = Array.from(rows, ([name, own]) => trackOf(name, own, geographic, warn));
  return {
    tracks,
    ...(geographic && { radius: EARTH_RADIUS_KM }),
    units: { length, time: unit },
    clock,
    maxGap: gapOf(options.maxGap, unit, Boolean(clock)),
    warnings: [...warnings],
  };
}
