/** What the PIV programs add to a plain table: their headers, and their marks for vectors that are not measurements. */
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import type { DataOptions } from '../options';
import { readText } from '../text/decode';
import { labelOf } from '../text/header';
import { findColumn, numbersIn, parseTable, type Table } from '../text/table';

export interface Export {
  table: Table;
  format: string;
  /** The time that the header gives for all of its rows. */
  time?: number;
}

const quoted = (text: string) => Array.from(text.matchAll(/"([^"\n]*)"/g), ([, inner]) => inner);

function named(table: Table, names: string[]): Table {
  if (table.options.columns) return table;
  if (names.length !== table.columns.length) {
    throw new InputError(
      `The header of ${table.path} names ${names.length} columns, but its rows have ${table.columns.length}. Mend it, or set columns.`,
    );
  }
  return {
    ...table,
    named: true,
    columns: table.columns.map(({ cells }, c) => ({ ...labelOf(names[c]), cells })),
  };
}

function checkCount({ path, lines }: Table, sizes: string[]): void {
  const declared = sizes.reduce((count, size) => count * Number(size), 1);
  if (sizes.length > 0 && declared !== lines.length)
    throw new InputError(
      `${path} declares ${declared} vectors but holds ${lines.length}. Export or copy it again.`,
    );
}

const TECPLOT_KEYS = /\b(ZONE|DATASETAUXDATA|TITLE|FILETYPE)\b/i;

/** Tecplot's ASCII point format, which Insight, DaVis and PIVlab all write. Each zone is a snapshot. */
function tecplotZones(text: string, path: string, options: DataOptions, warn: Warn): Export[] {
  const lines = text.split('\n');
  const isRow = (line: string) => /^[\s"]*([-+−.,]*\d|nan\b)/i.test(line);
  const zones: { header: string; first: number; last: number }[] = [];
  let header = '';
  lines.forEach((line, index) => {
    if (!isRow(line)) return void (header += /^\s*#/.test(line) ? '' : `${line}\n`);
    if (zones.length === 0 || /\bZONE\b/i.test(header)) zones.push({ header, first: index, last: index });
    zones.at(-1)!.last = index;
    header = '';
  });
  if (zones.length === 0) throw new InputError(`${path} holds no rows of numbers.`);
  const list = zones[0].header.split(/\bVARIABLES\s*=/i)[1]?.split(TECPLOT_KEYS)[0] ?? '';
  const delay = /MicrosecondsPerDeltaT\s*=\s*"([\d.]+)"/i.exec(zones[0].header)?.[1];
  // PIVlab gives its units only in a comment, such as `# x [m] y [m] u [m/s] v [m/s]`.
  const labels = /^#\s*x \[.*/m.exec(text.slice(0, 4096))?.[0].match(/\w+ \[.*?\]/g) ?? [];
  const names = (list.includes('"') ? quoted(list) : list.split(/[\s,]+/).filter(Boolean)).map(
    (name) => labels.find((label) => label.startsWith(`${name} [`)) ?? name,
  );
  return zones.map(({ header, first, last }) => {
    const zone = header.slice(header.search(/\bZONE\b|$/i)).replace(/"[^"]*"/g, '');
    if (/\b(F|DATAPACKING|ZONETYPE)\s*=\s*(BLOCK|FE)/i.test(zone))
      throw new InputError(
        `${path} is in Tecplot's block or finite-element format. Export ordered zones in point format.`,
      );
    const rows = parseTable(lines.slice(first, last + 1).join('\n'), path, options, warn);
    const table = named({ ...rows, lines: rows.lines.map((line) => line + first) }, names);
    checkCount(
      table,
      Array.from(zone.matchAll(/\b[IJK]\s*=\s*(\d+)/gi), ([, size]) => size),
    );
    // Uncalibrated, Insight gives the displacement between the two pulses.
    for (const column of table.columns.filter(
      ({ name, unit }) => delay && /^[uvw]$/i.test(name) && /^pixels?$/i.test(unit ?? ''),
    )) {
      if (options.units?.velocity) continue;
      column.cells = Array.from(numbersIn(table, column), (shift) =>
        String((1e6 * shift) / Number(delay)).replace('.', table.decimal.mark),
      );
      column.unit += '/s';
    }
    const time = /SOLUTIONTIME\s*=\s*([-+.\de]+)/i.exec(zone)?.[1];
    return {
      table,
      format: names.some((name) => /^CHC$/i.test(name)) ? 'TSI Insight' : 'Tecplot',
      time: time ? Number(time) : undefined,
    };
  });
}

/**
 * Such as `#DaVis 8.1.6 2D-vector 32 64 64 "position" "mm" "position" "mm" "velocity" "m/s"`, or
 * `#DaVis 10.x 2C vector field 4 545 740 "x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]"`.
 */
function davisTable(header: string, table: Table): Table {
  // A spreadsheet that saves the file doubles its quotes.
  const words = quoted(/""\w/.test(header) ? header.replaceAll('""', '"') : header);
  const size = /(?:2D-vector|2C vector field)\s+\d+\s+(\d+)\s+(\d+)/i.exec(header);
  checkCount(table, size?.slice(1) ?? []);
  if (labelOf(words[0] ?? '').unit) return named(table, words);
  const units = words.filter((_, i) => i % 2 === 1);
  const layouts: Record<number, string> = {
    4: 'x y u v',
    5: size ? 'x y u v isValid' : 'x y u v w',
    6: 'x y z u v w',
    7: 'x y z u v w isValid',
  };
  const unitOf = (name: string) =>
    ({ x: units[0], y: units[1], z: units[0], isValid: '' })[name] ?? units.at(-1) ?? '';
  return named(
    table,
    (layouts[table.columns.length] ?? layouts[4]).split(' ').map((name) => `${name} [${unitOf(name)}]`),
  );
}

export function readExports(path: string, options: DataOptions, warn: Warn): Export[] {
  const text = readText(path, options.encoding, warn);
  const head = text.slice(0, 4096);
  if (/\bVARIABLES\s*=/i.test(head)) return tecplotZones(text, path, options, warn);
  const table = parseTable(text, path, options, warn);
  const davis = /#\s*DaVis.*vector.*/i.exec(head)?.[0];
  if (davis) return [{ table: davisTable(davis, table), format: 'DaVis' }];
  const has = (pattern: RegExp) => table.columns.some(({ name }) => pattern.test(name));
  const isOpenPiv = has(/^mask$/i) && has(/^(flags|s2n|sig2noise)$/i);
  const isPivLab = /PIVlab/i.test(table.preamble) || has(/^vector[ _]type$/i);
  const format = isOpenPiv
    ? 'OpenPIV'
    : isPivLab
      ? 'PIVlab'
      : has(/^velocity u$/i) && has(/^velocity \|/i)
        ? 'DaVis'
        : 'Table';
  return [{ table, format }];
}

interface Flag {
  name: RegExp;
  /** Only this program's column of that name is known to mean this. */
  format?: string;
  rejects?(value: number): boolean;
  /** The program put another vector in place of the measured one. */
  replaces?(value: number): boolean;
}

const FLAGS: Flag[] = [
  { name: /^CHC$/i, rejects: (code) => !(code > 0) },
  { name: /^(is_?)?valid$|^vtkValidPointMask$/i, rejects: (valid) => !valid },
  { name: /^vector[ _]type$/i, rejects: (type) => type === 0, replaces: (type) => type === 2 },
  // PIVlab's Tecplot files hold zeros for the vectors that this column marks.
  { name: /^isNaN$/i, rejects: (missing) => missing !== 0 },
  { name: /^mask$/i, format: 'OpenPIV', rejects: (masked) => masked !== 0 },
  { name: /^flags$/i, format: 'OpenPIV', replaces: (flag) => flag !== 0 },
];

/** Sets the first component to NaN in each row that the file marks as invalid. */
export function applyFlags(
  { table, format }: Export,
  components: Float64Array[],
  { mask, fillValue }: DataOptions,
  warn: Warn,
): void {
  const reject = (test: (row: number) => boolean, warning?: string) =>
    components[0].forEach((_, row) => {
      if (!test(row)) return;
      components[0][row] = NaN;
      if (warning)
        warn(`${warning} Set mask: false to keep them, or fillGaps to interpolate across small gaps.`);
    });
  if (mask === false) return;
  if (mask) {
    const values = numbersIn(table, findColumn(table, 'mask', mask, [])!);
    return reject((row) => !values[row]);
  }
  for (const column of table.columns) {
    const flag = FLAGS.find((known) => known.name.test(column.name) && (known.format ?? format) === format);
    if (!flag && /^(mask|flags?|status)$/i.test(column.name) && new Set(column.cells).size > 1)
      warn(
        `The column ${column.name} is not applied, as programs differ in its meaning. Set mask: '${column.name}' if it is 0 at invalid vectors.`,
      );
    if (!flag) continue;
    const values = numbersIn(table, column);
    reject(
      (row) => flag.rejects?.(values[row]) ?? false,
      `Vectors that ${column.name} marks as invalid are missing, and particles stop there.`,
    );
    if (flag.replaces && values.some(flag.replaces))
      warn(`Vectors that ${column.name} marks as outliers are used as ${format} left or replaced them.`);
  }
  if (format === 'DaVis' && !table.columns.some(({ name }) => /valid$/i.test(name))) {
    reject(
      (row) => components.every((values) => values[row] === 0),
      'Vectors of exactly zero, which DaVis writes where it has none, are missing, and particles stop there.',
    );
  }
  const zeros = components[0].filter((_, row) => components.every((values) => values[row] === 0)).length;
  if (fillValue === undefined && zeros > 0.02 * table.lines.length && zeros < table.lines.length)
    warn('Many vectors are exactly zero. If they stand for missing ones, set fillValue: 0.');
}
