/** Finds the positions of a field whose rows and columns are not lines of constant x and y. */
import { InputError } from '../../shared/errors';
import { metresIn } from '../../shared/units';
import { numbersOf, textOf, unitOf, type Warn } from '../cf/attributes';
import { unprojection } from '../cf/projection';
import { readCoordinates } from '../cf/values';
import { baseName, checkSize, product, type Variable } from '../dataset';
import type { DataOptions } from '../options';
import type { Layout, Located } from './layout';
import { longDimensions, matchings } from './placement';
import { geographicRole, roleOf } from './roles';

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

/** The names of the cells' centres in ROMS and CROCO, NEMO and WRF. */
const CENTRES = [
  ['lon_rho', 'lat_rho'],
  ['nav_lon_rho', 'nav_lat_rho'],
  ['x_rho', 'y_rho'],
  ['glamt', 'gphit'],
  ['XLONG', 'XLAT'],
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

export function findCurved(field: Located, options: DataOptions): Curved | undefined {
  const { variable } = field;
  const centres = centresOf(field, options);
  const last = planeOf(variable).reverse();
  const names = last.map((d) => variable.dims?.[d] ?? '');
  if (
    centres &&
    (options.x ?? centres.variables[0].name) === centres.variables[0].name &&
    names.every((name) => /_(rho|u|v)$|^(west_east|south_north)/.test(name))
  ) {
    const isOnFace = [/_(u|stag)$/.test(names[0]), /_(v|stag)$/.test(names[1])];
    const isLonger = [centres.columns, centres.rows].map((length, a) => variable.shape[last[a]] > length);
    const offsets = isOnFace.map((onFace, a) =>
      !onFace ? 0 : isLonger[a] || names[a].endsWith('stag') ? -0.5 : 0.5,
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
  const usable = options.x === undefined && !transposed && !reversed.includes(true);
  return {
    kind: 'curved',
    dimensions,
    reversed,
    own: sheetOf(pair, transposed),
    centres: usable ? centres : undefined,
  };
}

/** Where there are several, as in `wgs: lat lon map: x y`, that which lists the axis. */
function mappingName(field: Variable, axis?: Variable): string {
  const entries = textOf(field, 'grid_mapping')
    .split(/\s+(?=\S+:)/)
    .map((entry) => entry.split(/[\s:]+/));
  return (entries.find((words) => axis && words.includes(baseName(axis), 1)) ?? entries[0])[0];
}

/** A grid that is straight on a map, with no longitudes and latitudes of its own. */
export function findProjected(
  field: Located,
  { x, y }: Layout,
  options: DataOptions,
  warn: Warn,
): Curved | undefined {
  const { variable, neighbours, path } = field;
  const name = mappingName(variable, x.variable);
  const mapping = neighbours.find((other) => baseName(other) === name && textOf(other, 'grid_mapping_name'));
  const projection = mapping && textOf(mapping, 'grid_mapping_name');
  const axes = [x.variable, y.variable].filter((axis) => axis !== undefined);
  if (axes.length < 2) return undefined;
  const isRotated =
    textOf(axes[0], 'standard_name') === 'grid_longitude' || projection === 'rotated_latitude_longitude';
  if (isRotated && !mapping)
    throw new InputError(
      `${variable.name} in ${path} is on a grid with a rotated pole, but the file does not say where that is. List a file that holds its longitudes and latitudes.`,
    );
  if (!mapping || projection === 'latitude_longitude' || (!isRotated && geographicRole(axes[0])))
    return undefined;
  if (!isRotated && options.units?.length !== undefined) {
    warn(
      `As units.length is set, the map (${projection}) was taken for a plane, and its scale for true everywhere.`,
    );
    return undefined;
  }
  const unproject = unprojection(mapping, path, warn);
  const [xs, ys] = [x, y].map(({ values }, a) => {
    const metres = isRotated ? 1 : metresIn(unitOf(axes[a]) ?? '');
    if (metres === undefined)
      throw new InputError(
        `${axes[a].name} in ${path} has no unit of length. Mend it, or set units.length to take the map for a plane.`,
      );
    const [origin = 0] = numbersOf(mapping, a === 0 ? 'false_easting' : 'false_northing');
    return values.map((value) => (value - origin) * metres);
  });
  const read = () => {
    checkSize(product([xs.length, ys.length]), `The grid of ${path}`);
    const positions = [0, 1].map(() => new Float64Array(xs.length * ys.length));
    for (let n = 0; n < positions[0].length; n++)
      [positions[0][n], positions[1][n]] = unproject(xs[n % xs.length], ys[Math.floor(n / xs.length)]);
    return positions;
  };
  return {
    kind: 'curved',
    dimensions: [x.dimension!, y.dimension!],
    reversed: [xs, ys].map((values) => values[0] > values[1]),
    own: { variables: axes, columns: xs.length, rows: ys.length, read },
    projected: true,
  };
}
