/** Finds the positions of a field whose rows and columns are not lines of constant x and y. */
import { InputError } from '../../shared/errors';
import { textOf } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import { baseName, checkSize, type Variable } from '../dataset';
import type { DataOptions } from '../options';
import type { Located } from './layout';
import { longDimensions, matchings } from './placement';
import { geographicRole, roleOf, roleOfName } from './roles';

/** Positions on rows and columns, which are read when they are needed. */
export interface Sheet {
  variables: Variable[];
  columns: number;
  rows: number;
  /** x and y, the column varying fastest. */
  read(): Float64Array[];
}

export interface Curved {
  kind: 'curved';
  /** The field's dimensions that count its columns and its rows. */
  dimensions: number[];
  /** Whether each is stored against the direction of its axis. */
  reversed: boolean[];
  /** The field's own points. */
  own?: Sheet;
  /** The centres of the model's cells, and where the names of the field's dimensions put it among them. */
  centres?: Sheet;
  offsets?: number[];
  /** The positions of those faces, where the file gives them too. */
  faces?: Sheet;
  /** The positions come from a map projection. */
  projected?: boolean;
}

/** The names of the cells' centres in ROMS and CROCO, NEMO, WRF and MITgcm. */
const CENTRES = [
  ['lon_rho', 'lat_rho'],
  ['nav_lon_rho', 'nav_lat_rho'],
  ['x_rho', 'y_rho'],
  ['glamt', 'gphit'],
  ['XLONG', 'XLAT'],
  ['XC', 'YC'],
];

const ALONG_X = /^(x|n?i|nx|nlon|rlon|xi_\w+|x_\w+|west_east\w*)$/i;

/** A coordinate's last two dimensions that have any length: its rows and its columns. WRF repeats them in time. */
const planeOf = (variable: Variable) => longDimensions(variable).slice(-2);

function sheetOf(variables: Variable[], transposed = false): Sheet {
  const [slow, fast] = planeOf(variables[0]).map((d) => variables[0].shape[d]);
  const read = () =>
    variables.map((variable) => {
      checkSize(slow * fast, `The coordinate ${variable.name}`);
      const count = variable.shape.map((length, d) => (planeOf(variable).includes(d) ? length : 1));
      const values = readCoordinates(variable, { start: count.map(() => 0), count });
      return transposed ? values.map((_, n) => values[(n % slow) * fast + Math.floor(n / slow)]) : values;
    });
  return { variables, columns: transposed ? slow : fast, rows: transposed ? fast : slow, read };
}

/** Whether a coordinate is the same on its first, middle and last line, in either direction. It is read no further. */
function isStraight(variable: Variable): boolean {
  return planeOf(variable).some((along, k, plane) => {
    const across = plane[1 - k];
    const count = variable.shape.map((length, d) => (d === along ? length : 1));
    const [first, ...others] = [0, 0.5, 1].map((share) =>
      readCoordinates(variable, {
        start: count.map((_, d) => (d === across ? Math.floor(share * (variable.shape[d] - 1)) : 0)),
        count,
      }),
    );
    const tolerance = (1e-3 * Math.abs(first.at(-1)! - first[0])) / first.length;
    return others.every((line) => line.every((value, i) => Math.abs(value - first[i]) <= tolerance));
  });
}

/** The two-dimensional coordinates that fit the field: those named, else longitude and latitude, else x and y. */
function ownCoordinates(
  { variable, neighbours, path }: Located,
  options: DataOptions,
): Variable[] | undefined {
  const fitting = neighbours.filter(
    (other) =>
      other !== variable &&
      planeOf(other).length === 2 &&
      matchings(other, planeOf(other), variable).length > 0,
  );
  const named = [options.x, options.y].map((name) => fitting.find((other) => other.name === name));
  const listed = textOf(variable, 'coordinates').split(/\s+/);
  // Where none are listed, POP has its velocities at ULONG and ULAT, and NEMO at nav_lon and nav_lat.
  const claim = (other: Variable) =>
    listed.includes(baseName(other)) ? 2 : /^(u_?l|nav_)/i.test(baseName(other)) ? 1 : 0;
  for (const roleIn of [geographicRole, roleOf]) {
    const pair = (['x', 'y'] as const).map((role, a) => {
      if (named[a]) return named[a];
      if (roleIn === roleOf && options[role] !== undefined) return undefined;
      const [best, next] = fitting
        .filter((other) => roleIn(other) === role)
        .sort((p, q) => claim(q) - claim(p));
      if (next && claim(next) === claim(best) && !isStraight(best))
        throw new InputError(
          `Both ${best.name} and ${next.name} could be the ${role} coordinate in ${path}. Set the options x and y.`,
        );
      return best;
    });
    if (pair[0] && pair[1]) return pair as Variable[];
  }
  return undefined;
}

function isReversed({ variable, neighbours }: Located, dimension: number): boolean {
  const axis = neighbours.find(
    (other) => other.shape.length === 1 && baseName(other) === variable.dims?.[dimension],
  );
  const values = axis && readCoordinates(axis);
  return values !== undefined && values[0] > values[values.length - 1];
}

function sheetNamed(names: string[], { neighbours }: Located): Sheet | undefined {
  const [x, y] = names.map((name) =>
    neighbours.find((other) => baseName(other) === name && planeOf(other).length === 2),
  );
  return x && y && String(x.shape) === String(y.shape) ? sheetOf([x, y]) : undefined;
}

/** Those that the option x names come first. */
function centresOf(field: Located, { x }: DataOptions): Sheet | undefined {
  const { variable } = field;
  const [rows, columns] = planeOf(variable).map((d) => variable.shape[d]);
  return [...CENTRES.filter(([name]) => name === x), ...CENTRES]
    .flatMap((names) => sheetNamed(names, field) ?? [])
    .find((sheet) => Math.abs(sheet.columns - columns) <= 1 && Math.abs(sheet.rows - rows) <= 1);
}

/** Whether the names of the field's last dimensions say where it lies among the centres. */
function isPlacedByNames(names: string[], { variables }: Sheet): boolean {
  if (baseName(variables[0]) !== 'XC')
    return names.every((name) => /_(rho|u|v)$|^(west_east|south_north)/.test(name));
  // MITgcm's X and Y are true axes if its grid is straight. Its i and j only count.
  const both = names.join(' ');
  return /^(i_g j|i j_g)$/.test(both) || (/^(Xp1 Y|X Yp1)$/.test(both) && !variables.every(isStraight));
}

/** Only the first plane of a coordinate is read, so the others must repeat it. */
function checkStill({ variable: field, path }: Located, coordinate: Variable): void {
  const { shape } = coordinate;
  for (const d of longDimensions(coordinate).slice(0, -2)) {
    const count = shape.map((length, e) => (e === d ? length : 1));
    const corners = readCoordinates(coordinate, { start: shape.map(() => 0), count }).filter(Number.isFinite);
    if (corners.every((corner) => Math.abs(corner - corners[0]) <= 1e-6 * Math.abs(corner))) continue;
    const name = coordinate.dims?.[d];
    const mend =
      name && roleOfName(name) !== 'time'
        ? `Choose one grid with select: { ${name}: 0 }.`
        : 'A grid that moves, such as a moving nest, is not supported: use its parent, or regrid it.';
    throw new InputError(
      `${coordinate.name}, which places ${field.name} in ${path}, changes along ${name ?? 'its series'}. ${mend}`,
    );
  }
}

export function findCurved(field: Located, options: DataOptions): Curved | undefined {
  const curved = placeCurved(field, options);
  for (const coordinate of (curved?.own ?? curved?.centres)?.variables ?? []) checkStill(field, coordinate);
  return curved;
}

function placeCurved(field: Located, options: DataOptions): Curved | undefined {
  const { variable } = field;
  const centres = centresOf(field, options);
  const last = planeOf(variable).reverse();
  const names = last.map((d) => variable.dims?.[d] ?? '');
  if (
    centres &&
    (options.x ?? centres.variables[0].name) === centres.variables[0].name &&
    isPlacedByNames(names, centres)
  ) {
    const isOnFace = [/(_u|_stag|_g|p1)$/.test(names[0]), /(_v|_stag|_g|p1)$/.test(names[1])];
    const isLonger = [centres.columns, centres.rows].map((length, a) => variable.shape[last[a]] > length);
    const offsets = isOnFace.map((onFace, a) =>
      !onFace ? 0 : isLonger[a] || /(stag|_g|p1)$/.test(names[a]) ? -0.5 : 0.5,
    );
    const suffix = isOnFace[0] ? '_u' : isOnFace[1] ? '_v' : '';
    const named = centres.variables.map((centre) => baseName(centre).replace(/_rho$|$/, suffix));
    const faces = suffix ? sheetNamed(named, field) : undefined;
    const fits = faces?.columns === variable.shape[last[0]] && faces.rows === variable.shape[last[1]];
    return {
      kind: 'curved',
      dimensions: last,
      reversed: [false, false],
      centres,
      offsets,
      ...(fits && { faces }),
    };
  }
  const pair = ownCoordinates(field, options);
  if (!pair) {
    const fits = centres && baseName(centres.variables[0]) === 'glamt' && options.x === undefined;
    return fits ? { kind: 'curved', dimensions: last, reversed: [false, false], centres } : undefined;
  }
  if (pair.every(isStraight)) return undefined;
  const ways = matchings(pair[0], planeOf(pair[0]), variable);
  if (ways.length > 1)
    throw new InputError(
      `Equal lengths hide which dimensions of ${variable.name} in ${field.path} are those of ${pair[0].name}. Save the arrays with named dimensions.`,
    );
  const [slow, fast] = ways[0];
  const transposed = ALONG_X.test(variable.dims?.[slow] ?? '');
  const dimensions = transposed ? [slow, fast] : [fast, slow];
  const reversed = dimensions.map((d) => isReversed(field, d));
  const usable =
    options.x === undefined &&
    !transposed &&
    !reversed.includes(true) &&
    !(centres && baseName(centres.variables[0]) === 'XC');
  return {
    kind: 'curved',
    dimensions,
    reversed,
    own: sheetOf(pair, transposed),
    centres: usable ? centres : undefined,
  };
}
