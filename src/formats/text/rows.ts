/** Splits text into rows of cells, and finds what separates them. */
import Papa from 'papaparse';
import { InputError } from '../../shared/errors';
import { isTimeOfDay, spellDate } from './dates';
import { isPlainlyDegrees, parseDegrees } from './degrees';
import { isMissing, isNumber } from './numbers';

export interface Row {
  /** Counted from 1. */
  line: number;
  cells: string[];
  /** It starts with a comment's mark, which `cells` leave out. A header may. */
  comment: boolean;
}

/** A spreadsheet's errors, such as #DIV/0!, start with the same mark. */
const COMMENT = /^\s*(#(?!n\/a|nv\b|[a-z/0]{3,6}[!?])|%|!|\/\/)+\s*/i;
const WORD = /"([^"]*)"|\S+/g;

export const isValue = (cell: string) =>
  cell.length < 64 &&
  (isNumber(cell) ||
    /^[+-]?nan$/i.test(cell) ||
    isTimeOfDay(cell) ||
    spellDate(cell) !== undefined ||
    isPlainlyDegrees(cell));

function split(text: string, delimiter: string): string[] {
  if (delimiter === ' ') return Array.from(text.matchAll(WORD), ([word, quoted]) => quoted ?? word);
  if (!text.includes('"')) return text.split(delimiter).map((cell) => cell.trim());
  const tight = text.trimStart().replaceAll(`${delimiter} "`, `${delimiter}"`);
  return (Papa.parse<string[]>(tight, { delimiter, newline: '\n' }).data[0] ?? []).map((cell) => cell.trim());
}

/** A quoted cell may run over several lines. A quote that does not close within this many is a stray one. */
const LONGEST_CELL = 20;

function lastLineOf(lines: string[], first: number, delimiter: string): number {
  const isOdd = (line: string) => line.includes('"') && line.split('"').length % 2 === 0;
  if (!isOdd(lines[first]) || !(delimiter + lines[first]).includes(`${delimiter}"`)) return first;
  return first + 1 + lines.slice(first + 1, first + LONGEST_CELL).findIndex(isOdd);
}

/** Blank rows are left out. */
export function* rowsOf(lines: string[], delimiter: string): Generator<Row> {
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    const bare = lines[index].replace(COMMENT, '');
    const comment = bare.length < lines[index].length;
    const last = comment ? index : lastLineOf(lines, index, delimiter);
    const cells = split(last === index ? bare : lines.slice(index, last + 1).join('\n'), delimiter);
    index = last;
    if (cells.some(Boolean)) yield { line, cells, comment };
  }
}

export function commonest(values: number[]): number {
  const groups = [...Map.groupBy(values, (value) => value)];
  return groups.sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The delimiter that cuts the lines near the end into the most values and the least else. */
export function delimiterOf(lines: string[], path: string): string {
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0]);
  if (declared) return declared[1];
  const sample = lines
    .slice(-2000)
    .filter((line) => /\d/.test(line) && !COMMENT.test(line))
    .slice(-40);
  if (sample.length === 0) throw new InputError(`${path} holds no rows of numbers.`);
  const scores = ['\t', ';', '|', ',', ' '].map((delimiter) => {
    const rows = sample.map((line) => split(line, delimiter));
    const width = commonest(rows.map(({ length }) => length));
    const cells = rows.flat().filter((cell) => !isMissing(cell));
    const share =
      cells.filter((cell) => isValue(cell) || parseDegrees(cell)).length / Math.max(1, cells.length);
    // Commas and spaces also occur inside cells, so the other marks win wherever they give a table at all.
    return {
      delimiter,
      score: width < 2 ? 0 : share + (share >= 0.5 && !', '.includes(delimiter) ? 0.3 : 0),
    };
  });
  const best = scores.reduce((a, b) => (b.score > a.score ? b : a));
  return best.score > 0 ? best.delimiter : ';';
}
