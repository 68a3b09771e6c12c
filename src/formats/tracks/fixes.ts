/** The fixes of one file, and how a table gives them. */
import { parse } from 'node:path';
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { lacking, LATITUDE, LONGITUDE, placeColumn, positionsIn, timesIn } from '../text/coordinates';
import { findColumn, type Table } from '../text/table';
import type { TrackOptions } from './options';

export interface Fixes {
  path: string;
  nameAt(fix: number): string;
  /** The names only count the file's tracks, so another file's may mean others. */
  counted?: boolean;
  time: Float64Array;
  position: Float64Array[];
  geographic: boolean;
  /** One for each coordinate. */
  lengthUnits: (string | undefined)[];
  timeUnit?: string;
  calendar?: string;
}

const THING = '(track|traj|trajectory|drifter|buoy|float|particle|platform|device|tag)';
/** The names of what tells tracks apart, best first. */
export const IDS = [
  new RegExp(`^${THING}(id|no|number|code)$`, 'i'),
  /^id$/i,
  new RegExp(`^${THING}(name)?$`, 'i'),
  /^(wmo(id)?|imei|name)$/i,
];

export function fixesOfTable(table: Table, options: TrackOptions, warn: Warn): Fixes {
  const need = <T>(found: T | undefined, what: string) => {
    if (!found) throw lacking(table, what, "['id', 'time', 'lon', 'lat']");
    return found;
  };
  const axes = options.z ? (['x', 'y', 'z'] as const) : (['x', 'y'] as const);
  const places = axes.map((axis) => need(placeColumn(table, axis, options[axis]), axis));
  const times = need(timesIn(table, options.time, warn), 'time');
  const id = options.id === false ? undefined : findColumn(table, 'id', options.id, IDS);
  const unnamed = id?.cells.indexOf('') ?? -1;
  if (unnamed >= 0)
    throw new InputError(
      `Line ${table.lines[unnamed]} of ${table.path} has nothing under ${id?.name}. Say which track it belongs to.`,
    );
  if (!options.z && table.columns.some(({ name }) => /^z$/i.test(name)))
    warn('The column z is not used. Set z for tracks in three dimensions.');
  const stem = parse(table.path).name;
  return {
    path: table.path,
    nameAt: (fix) => id?.cells[fix] ?? stem,
    time: times.values,
    position: places.map((column, axis) => positionsIn(table, column, axis, warn)),
    geographic: [LONGITUDE, LATITUDE].every(
      (pattern, a) =>
        pattern.test(places[a].name.replace(/[\s_.-]/g, '')) || /^(deg|°)/i.test(places[a].unit ?? ''),
    ),
    lengthUnits: places.map(({ unit }) => unit),
    timeUnit: times.unit,
  };
}
