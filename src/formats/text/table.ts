/** The one reader of delimited text. Cells stay text until a column is asked for, so unused ones may hold anything. */
import { timeOf } from '../../shared/calendar';
import { didYouMean, InputError, messageOf } from '../../shared/errors';
import type { Clock } from '../../shared/velocity';
import type { Warn } from '../cf/attributes';
import { dateOrderOf, isoDate, isTimeOfDay, spellDate } from './dates';
import { readText } from './decode';
import { findHead, labelOf, type Label } from './header';
import { decimalMarkOf, isMissing, isNumber, parseNumber } from './numbers';
import type { TextOptions } from './options';
import { delimiterOf, isValue, rowsOf, type Row } from './rows';

export interface Column extends Label {
  cells: string[];
}

export interface Table {
  path: string;
  /** The lines above the data. */
  preamble: string;
  /** Without a header or the option `columns`, the names are column1, column2 and so on. */
  named: boolean;
  columns: Column[];
  /** Each row's line in the file. */
  lines: number[];
  options: TextOptions;
  decimal: ReturnType<typeof decimalMarkOf>;
}

const MOST_HEAD_ROWS = 1000;
const MOST_COLUMNS = 10_000;

/** Spaces also separate a date from its time of day. */
function joinTimes(cells: string[]): string[] {
  const at = cells.findIndex((cell, c) => c > 0 && isTimeOfDay(cell) && spellDate(cells[c - 1]));
  return at < 0 ? cells : cells.toSpliced(at - 1, 2, `${cells[at - 1]} ${cells[at]}`);
}

function labelsOf(found: Label[] | undefined, width: number, { columns }: TextOptions): Label[] {
  const given = columns?.map((text, c) => ({
    ...labelOf(text),
    unit: labelOf(text).unit ?? found?.[c]?.unit,
  }));
  return Array.from({ length: width }, (_, c) => {
    const label = given?.[c] ?? found?.[c];
    return { ...label, name: label?.name || `column${c + 1}` };
  });
}

export function parseTable(text: string, path: string, options: TextOptions, warn: Warn): Table {
  const all = text.split('\n');
  const delimiter = options.delimiter ?? delimiterOf(all, path);
  const top = [...rowsOf(all.slice(0, MOST_HEAD_ROWS), delimiter)];
  if (top.some(({ cells }) => cells.length > MOST_COLUMNS))
    throw new InputError(`${path} has over ${MOST_COLUMNS} columns.`);
  // In a single column, a comma can only be a decimal one.
  const isSingle =
    top[0]?.cells.length === 1 &&
    !isValue(top[0].cells[0]) &&
    all.slice(top[0].line).every((line) => /^(-?\d+(,\d+)?)?$/.test(line));
  if (isSingle && !options.delimiter && !top[0].comment && !/\s/.test(labelOf(top[0].cells[0]).name))
    return parseTable(text, path, { ...options, delimiter: ';' }, warn);
  const head = findHead(top, delimiter);
  if (!head) throw new InputError(`${path} holds no rows of numbers. If it is a table, set delimiter.`);
  const { header, labels: found } = head;
  const start = top[head.first];
  const joins = delimiter === ' ' && found?.length === head.width - 1;
  const cellsOf = ({ cells }: Row) => (joins ? joinTimes(cells) : cells);
  const used = (cells: string[]) => cells.findLastIndex(Boolean) + 1;
  const width =
    found && header?.comment === false
      ? used(found.map(({ name }) => name))
      : Math.min(
          head.width,
          Math.max(found?.length ?? 0, ...top.slice(head.first).map(({ cells }) => used(cells))),
        );
  const columns = labelsOf(found, width, options).map((label): Column => ({ ...label, cells: [] }));
  const lines: number[] = [];
  let note: Row | undefined;
  for (const row of rowsOf(all, delimiter)) {
    if (row.line < start.line || row.comment) continue;
    const cells = cellsOf(row);
    if (cells[0] === header?.cells[0] && String(row.cells) === String(header.cells)) continue;
    if (
      /^(total|sum|mean|average)s?:?$/i.test(cells[0]) ||
      (width > 1 && used(cells) === 1 && !isValue(cells[0]))
    ) {
      note ??= row;
      continue;
    }
    // Spreadsheets may leave out a row's last cells where they are empty, but with spaces any cell may be the absent one.
    const isCut =
      cells.length < Math.min(width, head.width) && (delimiter === ' ' || row.line === all.length);
    if (used(cells) > width || isCut) {
      throw new InputError(
        `Line ${row.line} of ${path} has ${used(cells)} cells, but the table has ${width} columns. ` +
          'Mend the line, quote cells that hold the delimiter, or set delimiter.',
      );
    }
    columns.forEach((column, c) => column.cells.push(cells[c] ?? ''));
    lines.push(row.line);
  }
  if (lines.length === 0) throw new InputError(`${path} holds no rows of numbers.`);
  if (note) warn(`Notes and totals among the rows were left out, from line ${note.line} of ${path}.`);
  const numeric = columns.filter((column) => kindOf(column) === 'number').map(({ cells }) => cells);
  return {
    path,
    preamble: all.slice(0, start.line - 1).join('\n'),
    named: Boolean(found ?? options.columns),
    columns,
    lines,
    options,
    decimal: options.decimal ? { mark: options.decimal } : decimalMarkOf(numeric),
  };
}

export function readTableFile(path: string, options: TextOptions, warn: Warn): Table {
  return parseTable(readText(path, options.encoding, warn), path, options, warn);
}

/** What most of a column's first cells are. */
export function kindOf({ cells }: Column): 'number' | 'date' | 'text' {
  const first = cells.findIndex((cell) => !isMissing(cell));
  const sample = cells.slice(first, first + 50).filter((cell) => !isMissing(cell));
  const mostly = (test: (cell: string) => unknown) => 2 * sample.filter(test).length >= sample.length;
  return mostly(isNumber) ? 'number' : mostly(spellDate) ? 'date' : 'text';
}

export function fault(
  { path, lines }: Table,
  { name, cells }: Column,
  row: number,
  what: string,
): InputError {
  return new InputError(
    `Line ${lines[row]} of ${path} has "${cells[row].slice(0, 60)}" under ${name}, which ${what}`,
  );
}

/** NaN where a cell is empty or marked as missing. */
export function numbersIn(table: Table, column: Column): Float64Array {
  const { mark, doubt } = table.decimal;
  return Float64Array.from(column.cells, (cell, row) => {
    if (doubt && cell.includes(',') && isNumber(cell))
      throw fault(
        table,
        column,
        row,
        `may hold a decimal comma or count thousands. Set decimal to ',' or '.'.`,
      );
    const value = parseNumber(cell, mark);
    if (value !== undefined || isMissing(cell)) return value ?? NaN;
    const mend = isNumber(cell)
      ? ` with the decimal mark "${mark}" of the rest. Mend it, or set decimal.`
      : '. Mend it, or leave the cell empty.';
    throw fault(table, column, row, `is not a number${mend}`);
  });
}

/** Days from the clock's origin, which is the column's first date. NaN where there is none. */
export function datesIn(table: Table, column: Column, warn: Warn): { days: Float64Array; clock: Clock } {
  // Such as `Time (UTC+2)`, or `Date Time, GMT-05:00`.
  const label = `${column.name} ${column.unit ?? ''}`.replace('−', '-');
  const zone = /(?:utc|gmt) ?([+-]) ?(\d\d?(?::?\d\d)?)(?![\d.,])/i.exec(label)?.slice(1).join('');
  const dates = column.cells
    .map(spellDate)
    .map((date) => (date?.clock && zone && !date.zone ? { ...date, zone } : date));
  const order = table.options.dateOrder ?? dateOrderOf(dates);
  let clock: Clock | undefined;
  const days = Float64Array.from(dates, (date, row) => {
    if (!date && isMissing(column.cells[row])) return NaN;
    if (!date) throw fault(table, column, row, 'is not a date. Write it as 2002-01-31 12:00:00.');
    if (date.open && !order && date.numbers[0] !== date.numbers[1])
      throw fault(
        table,
        column,
        row,
        `may have the day or the month first. Set dateOrder to 'dmy' or 'mdy'.`,
      );
    try {
      clock ??= {
        calendar: 'standard',
        origin: isoDate({ ...date, clock: '', zone: '' }, order).replace(/-(\d)\b/g, '-0$1'),
      };
      return timeOf(clock, isoDate(date, order));
    } catch (error) {
      throw fault(table, column, row, `cannot be read. ${messageOf(error)}`);
    }
  });
  if (!clock) throw new InputError(`The column ${column.name} of ${table.path} holds no dates.`);
  if (dates.some((date) => date?.clock && !date.zone) && !/(utc|gmt)(?! ?[+-])/i.test(label))
    warn(
      `The times under ${column.name} name no time zone, and were taken to be in UTC. If they are not, give its offset in the header, as in "time (UTC-5)".`,
    );
  if (dates.some((date) => date?.year.length === 2))
    warn('Years of two digits were taken to lie from 1969 to 2068.');
  return { days, clock };
}

/** The column that the option `option` names, in any letter case, or else the one whose name fits the first pattern that any does. */
export function findColumn(
  table: Table,
  option: string,
  given: string | undefined,
  patterns: RegExp[],
): Column | undefined {
  const { columns, path } = table;
  const names = columns.map(({ name }) => name);
  const wanted = given === undefined ? '' : labelOf(given).name;
  const tests =
    given === undefined
      ? patterns.map((pattern) => (name: string) => pattern.test(name.replace(/[\s_.:-]/g, '')))
      : [(name: string) => name === wanted, (name: string) => name.toLowerCase() === wanted.toLowerCase()];
  const matches = tests
    .map((test) => columns.filter(({ name }) => test(name)))
    .find(({ length }) => length > 0);
  if (!matches && given !== undefined) {
    throw new InputError(
      `The option ${option} names "${given}", which is not a column of ${path}.${didYouMean(given, names)} The columns are: ${names.join(', ')}.`,
    );
  }
  if (matches && matches.length > 1) {
    const mend =
      matches[0].name === matches[1].name ? 'Rename one with the option columns' : `Set the option ${option}`;
    throw new InputError(
      `Both ${matches[0].name} and ${matches[1].name} in ${path} could be ${option}. ${mend}.`,
    );
  }
  return matches?.[0];
}
