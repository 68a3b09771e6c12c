/** Tells a table's titles, header and row of units from its data. */
import { metresIn, secondsIn, splitSpeed } from '../../shared/units';
import { isMissing } from './numbers';
import { commonest, isValue, type Row } from './rows';

export interface Label {
  name: string;
  unit?: string;
}

const BRACKETED = /^(.*?)[([]([^()[\]]*)[)\]]$/s;

function isUnit(text: string): boolean {
  const speed = splitSpeed(text);
  if (speed) return secondsIn(speed.time) !== undefined || /^frames?$/i.test(speed.time);
  return (
    (metresIn(text) ?? secondsIn(text)) !== undefined ||
    /^(deg(rees?)?([_ ]?(e|n|east|north))?|°[en]?|utc|px|pixels?)$| since /i.test(text)
  );
}

/** Reads `u [m/s]`, `u (m/s)`, `U m/s` and `u / m s-1`. */
export function labelOf(cell: string): Label {
  const text = cell.replace(/\s+/g, ' ').replace(/^ ?#+/, '').trim().slice(0, 200);
  const [, name, unit] = BRACKETED.exec(text) ?? [];
  // THREDDS writes `u[unit="m/s"]`, and Dantec gives a unit twice, as in `x (mm)[mm]`.
  if (name)
    return {
      name: name.replace(`(${unit})`, '').trim() || name,
      unit: unit.replace(/^units?="?|"$/g, '').trim() || undefined,
    };
  const [, word, rest] = /^([^\s,]+),? (?:\/ |in )?(.+)$/.exec(text) ?? [];
  return word && isUnit(rest) ? { name: word, unit: rest } : { name: text };
}

/** Spaces separate such a header's columns, but also occur inside them, as in `x [m] vector type [-]`. */
function regroup(cells: string[], width: number): string[] {
  if (cells.length <= width) return cells;
  const text = cells.slice(0, 1000).join(' ').slice(0, 10_000);
  const ways = [/[^\s([]+(\s?[([][^)\]]*[)\]])?/g, /[^([]+([([][^)\]]*[)\]])?/g].map((pattern) =>
    text.match(pattern),
  );
  return ways.find((way) => way?.length === width) ?? cells;
}

export interface Head {
  /** The index of the first row of data. */
  first: number;
  width: number;
  header?: Row;
  labels?: Label[];
}

const filled = (cells: string[]) => cells.filter(Boolean).length;

/** `rows` are the first rows of the file. */
export function findHead(rows: Row[], delimiter: string): Head | undefined {
  const body = rows.filter(({ cells, comment }) => !comment && cells.some(isValue)).slice(-100);
  const width = commonest(body.map(({ cells }) => cells.length));
  const used = commonest(body.map(({ cells }) => filled(cells)));
  const holdsValues = Array.from(
    { length: width },
    (_, c) => 2 * body.filter(({ cells }) => isValue(cells[c] ?? '')).length >= body.length,
  );
  const tally = ({ cells }: Row) => {
    const own = cells.filter((cell, c) => holdsValues[c] && (isValue(cell) || !isMissing(cell)));
    const values = own.filter(isValue).length;
    return { values, words: own.length - values };
  };
  const isWide = (row: Row) => 2 * filled(row.cells) > used;
  const solid = rows.findIndex((row) => !row.comment && isWide(row) && tally(row).values > tally(row).words);
  if (solid < 0) return undefined;

  const cellsOf = ({ cells }: Row) => (delimiter === ' ' ? regroup(cells, width) : cells);
  // A comment is a header only if it fits exactly, in which case it may be spaced where the data have commas.
  const commentCells = (row: Row) =>
    [
      cellsOf(row),
      regroup(
        row.cells
          .join(' ')
          .split(/[\s,;]+/)
          .filter(Boolean),
        width,
      ),
    ].find((cells) => cells.length === width);
  const above = rows.slice(0, solid).filter((row) => {
    const { values, words } = tally(row);
    return row.comment ? !row.cells.some(isValue) && commentCells(row) : values === 0 && words > 0;
  });
  const isUnits = (row: Row) =>
    row.cells.every((cell) => isMissing(cell) || isUnit(cell) || /^[([].*[)\]]$/.test(cell));
  const written = above.filter(
    (row) =>
      !row.comment &&
      (isWide(row) ||
        isUnits(row) ||
        (row === rows[solid - 1] && delimiter !== ' ' && filled(row.cells) > 1)),
  );
  const candidates = written.length > 0 ? written : above.filter((row) => row.comment);
  const units = candidates.length > 1 && isUnits(candidates.at(-1)!) ? candidates.pop() : undefined;
  const header = candidates.at(-1);
  if (!header) return { first: solid, width };
  const labels = (header.comment ? commentCells(header)! : cellsOf(header)).map((cell, c) => {
    const unit = units?.cells[c]?.replace(/^[([]|[)\]]$/g, '');
    return { ...labelOf(cell), ...(unit && !isMissing(unit) && { unit }) };
  });
  // Rows between the header and the first full one are data with gaps, unless they only rule a line.
  const after = rows.indexOf(units ?? header) + 1;
  const first = rows.findIndex((row, r) => r >= after && tally(row).values > 0);
  return { first, width, header, labels };
}
