/** The columns of place and time, which tables of velocities and of tracks share. */
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { isTimeOfDay } from './dates';
import { parseDegrees } from './degrees';
import { isMissing } from './numbers';
import { datesIn, fault, findColumn, kindOf, numbersIn, type Column, type Table } from './table';

export const LONGITUDE = /^(gps)?(lon|long|lng|longitude)(deg|dd|e)?$/i;
export const LATITUDE = /^(gps)?(lat|latitude)(deg|dd|n)?$/i;

const along = (letter: string) =>
  new RegExp(`^((pos(ition)?|coord(inate)?s?)${letter}|${letter}(pos(ition)?|coord(inate)?|c))$`, 'i');

// ParaView writes Points:0, Points:1 and Points:2.
const PLACES = {
  x: [LONGITUDE, /^x$/i, along('x'), /^(points0|easting)$/i],
  y: [LATITUDE, /^y$/i, along('y'), /^(points1|northing)$/i],
  z: [/^z$/i, along('z'), /^(points2|depth|height)$/i],
};

const isLettered = ({ cells }: Column) => cells.some((cell) => /[NSEW]/i.test(cell) && parseDegrees(cell));

export function placeColumn(
  table: Table,
  axis: 'x' | 'y' | 'z',
  given: string | undefined,
): Column | undefined {
  const column = findColumn(table, axis, given, PLACES[axis]);
  return column && axis !== 'z' && isLettered(column) ? { ...column, unit: 'degrees' } : column;
}

function letteredIn(table: Table, column: Column, axis: number): Float64Array {
  const example = axis === 0 ? 'longitude such as 70.5W' : 'latitude such as 12.3N';
  return Float64Array.from(column.cells, (cell, row) => {
    const angle = parseDegrees(cell);
    if (angle?.axis === 'xy'[axis]) return angle.degrees;
    if (isMissing(cell)) return NaN;
    if (/^0+([.,]0*)?°?$/.test(cell)) return 0;
    throw fault(table, column, row, `is not a ${example}. Give every cell its letter, and no sign.`);
  });
}

/** The letters that go with a longitude or latitude: in the next column, or in one named like `N/S`. */
function hemispheresOf({ columns }: Table, column: Column): string[] | undefined {
  const plain = ({ name }: Column) => name.replace(/[\s_./-]/g, '');
  const sides = LONGITUDE.test(plain(column)) ? 'EW' : LATITUDE.test(plain(column)) ? 'NS' : undefined;
  if (!sides) return undefined;
  const isSide = (cell: string) => cell.length === 1 && sides.includes(cell.toUpperCase());
  return columns.find(
    (other, c) =>
      (columns[c - 1] === column || new RegExp(`^(${sides}|lat|lon)|hemi`, 'i').test(plain(other))) &&
      other.cells.some(isSide) &&
      other.cells.every((cell) => isSide(cell) || isMissing(cell)),
  )?.cells;
}

/** Degrees west or south are negative, whether the cell says so, the unit, or another column, as in a GPS log. */
export function positionsIn(table: Table, column: Column, axis: number, warn: Warn): Float64Array {
  if (axis < 2 && isLettered(column)) return letteredIn(table, column, axis);
  const values = numbersIn(table, column);
  const sides = hemispheresOf(table, column);
  if (!sides && !/^(°|deg(rees?)?)[_ ]?(w|s|west|south)$/i.test(column.unit ?? '')) return values;
  const isSigned = values.some((value) => value < 0);
  warn(
    isSigned
      ? `${column.name} has negative values, so it was taken to count east or north, whatever its labels say.`
      : `Degrees west or south under ${column.name} were made negative.`,
  );
  return isSigned
    ? values
    : values.map((value, row) => (!sides || /^[WS]$/i.test(sides[row]) ? -value : value));
}

export function lacking({ path, named, columns }: Table, what: string, example: string): InputError {
  return new InputError(
    named
      ? `No column of ${path} was recognised as ${what}. Name it with the option ${what}. The columns are: ${columns.map(({ name }) => name).join(', ')}.`
      : `${path} has no header. Name its ${columns.length} columns with the option columns, such as ${example}.`,
  );
}

export interface Times {
  name: string;
  values: Float64Array;
  /** Such as `s` or `days since 2022-05-10`. */
  unit?: string;
}

const PARTS = [
  /^(year|yr|yyyy)$/i,
  /^(month|mon)$/i,
  /^(day|dd)$/i,
  /^(hours?|hr|hh)$/i,
  /^(minutes?|min)$/i,
  /^(seconds?|sec|ss)$/i,
];

const partsIn = ({ columns }: Table) =>
  PARTS.map((pattern) => columns.find(({ name }) => pattern.test(name)));

/** Joins columns of year, month and day. */
function dateFromParts(table: Table): Column | undefined {
  const [year, month, day] = partsIn(table);
  if (!year || !month || !day) return undefined;
  const cells = table.lines.map((_, row) =>
    [year, month, day].map((part) => part.cells[row].replace(/[.,]0+$/, '')),
  );
  return {
    name: `${year.name}, ${month.name} and ${day.name}`,
    cells: cells.map((parts) => (parts.some(isMissing) ? '' : parts.join('-'))),
  };
}

/** Joins columns of hours, minutes and seconds, any of which may have a fraction. */
function clockFromParts(table: Table): Column | undefined {
  const [hour, ...finer] = partsIn(table).slice(3);
  if (!hour || kindOf(hour) !== 'number') return undefined;
  const parts = [hour, ...finer].map((part) => part && numbersIn(table, part));
  // Hours of 24 or more count something else, such as the time since a release.
  if (parts[0]!.some((hours) => hours < 0 || hours >= 24)) return undefined;
  const cells = table.lines.map((_, row) => {
    const seconds = Math.round(1e3 * parts.reduce((sum, part) => 60 * sum + (part?.[row] ?? 0), 0)) / 1e3;
    return Number.isNaN(seconds)
      ? ''
      : `${Math.floor(seconds / 3600)}:${Math.floor(seconds / 60) % 60}:${(seconds % 60).toFixed(3)}`;
  });
  return { ...hour, cells };
}

/** Times may be numbers or dates, and a date may be spread over several columns. */
export function timesIn(table: Table, given: string | undefined, warn: Warn): Times | undefined {
  const dated = table.columns.filter((column) => kindOf(column) === 'date');
  if (dated.length === 0) dated.push(...[dateFromParts(table) ?? []].flat());
  const patterns = [
    /^(time|datetime|timestamp)(utc|gmt)?$/i,
    /^t$/,
    /^date(utc)?$/i,
    /^T$/,
    /^(frame|timestep)$/i,
  ];
  // A T in °C is a temperature.
  const columns = table.columns.filter(
    ({ name, unit }) => given ?? !(name === 'T' && /^(°|deg|[KCF]$)/i.test(unit ?? '')),
  );
  let column =
    findColumn({ ...table, columns }, 'time', given, patterns) ?? (dated.length === 1 ? dated[0] : undefined);
  if (!column) return undefined;
  const holdsClock = ({ cells }: Column) => isTimeOfDay(cells.find((cell) => !isMissing(cell)) ?? '');
  const clocks = table.columns.filter(holdsClock);
  const day = dated.includes(column)
    ? column
    : holdsClock(column) && dated.length === 1
      ? dated[0]
      : undefined;
  const clock = holdsClock(column) ? column : clocks.length === 1 ? clocks[0] : day && clockFromParts(table);
  if (day && clock && !day.cells.some((cell) => cell.includes(':'))) {
    const cells = day.cells.map((cell, row) =>
      isMissing(cell) || isMissing(clock.cells[row]) ? '' : `${cell} ${clock.cells[row]}`,
    );
    column = { ...column, unit: clock.unit ?? column.unit, cells };
  }
  if (kindOf(column) !== 'date') {
    if (column.name === 'T' && !given)
      warn('The column T was taken to be the time. If it is not, rename it with the option columns.');
    // A zone says nothing of what a spreadsheet's serial numbers count.
    const unit = /^(utc|gmt)/i.test(column.unit ?? '') ? undefined : column.unit;
    return { name: column.name, values: numbersIn(table, column), unit };
  }
  const { days, clock: dates } = datesIn(table, column, warn);
  return { name: column.name, values: days, unit: `days since ${dates.origin}` };
}
