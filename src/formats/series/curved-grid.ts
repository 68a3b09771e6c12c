/** Puts the components of a flow on one curvilinear grid, and settles which way they point. */
import { InputError } from '../../shared/errors';
import type { CurvilinearGrid, GridAxis } from '../../shared/velocity';
import { textOf, unitOf, type Warn } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import { baseName, product } from '../dataset';
import type { Curved, Sheet } from '../detect/curved';
import type { DataOptions } from '../options';
import type { Field } from './field';
import { checkLatitudes } from './axes';
import {
  closingColumns,
  directionsOf,
  dropPlaceholders,
  offsetsBetween,
  unwrapLongitudes,
  type Positions,
} from './sheet-geometry';

const curvedOf = ({ surface }: Field) => surface as Curved;

/** Nothing where the coordinates were never filled in. */
function positionsIfAny(sheet: Sheet, field: Field): Positions | undefined {
  const { columns, rows } = sheet;
  const { reversed } = curvedOf(field);
  const stored = (n: number) => {
    const [i, j] = [n % columns, Math.floor(n / columns)];
    return (reversed[1] ? rows - 1 - j : j) * columns + (reversed[0] ? columns - 1 - i : i);
  };
  const [x, y] = sheet
    .read()
    .map((values) => (reversed.includes(true) ? values.map((_, n) => values[stored(n)]) : values));
  const positions = { x, y, columns, rows, geographic: field.geometry.geographic };
  dropPlaceholders(positions);
  if (x.every(Number.isNaN)) return undefined;
  if (positions.geographic) {
    checkLatitudes(sheet.variables[1].name, y, field.path);
    unwrapLongitudes(x);
  }
  return positions;
}

function positionsOf(sheet: Sheet, field: Field): Positions {
  const positions = positionsIfAny(sheet, field);
  if (positions) return positions;
  throw new InputError(
    `${sheet.variables[0].name} in ${field.path} holds no distinct positions. Set x and y to coordinates that do.`,
  );
}

/** What the attributes or the name of u say about its direction. */
function statedVectors({ variable }: Field): DataOptions['vectors'] {
  for (const words of [
    textOf(variable, 'standard_name'),
    `${baseName(variable)} ${textOf(variable, 'long_name')} ${textOf(variable, 'description')}`,
  ]) {
    if (/grid[-_ ](east|relative)|crtx/i.test(words)) return 'grid';
    if (/east/i.test(words)) return 'eastNorth';
    if (/(^|[-_ (])(x|xi|i)([-_ )]|$)|momentum/i.test(words)) return 'grid';
  }
  // WRF leaves its winds at 10 m along the grid too.
  return baseName(variable) === 'U10' && variable.attributes.has('MemoryOrder') ? 'grid' : undefined;
}

function offsetsOf(fields: Field[], base: Positions, warn: Warn): number[][] {
  const [u] = fields;
  const measured = fields.map((field) => {
    const { offsets, own, faces } = curvedOf(field);
    // A region that was cut out may begin with a face or with a centre, which the dimensions' names do not tell.
    const onFaces = faces && positionsIfAny(faces, field);
    if (offsets && onFaces) {
      const seen = offsetsBetween(base, onFaces);
      if (seen.every((offset, a) => Math.abs(offset) === Math.abs(offsets[a]))) return seen;
      warn(
        `${faces.variables[0].name} is not half a cell from the centres, as after thinning or cutting unevenly, yet ${field.variable.name} was taken to be. Use the whole grid if you can.`,
      );
    }
    const found = offsets ?? (own ? offsetsBetween(base, positionsOf(own, field)) : [0, 0]);
    if (found.every(Number.isFinite)) return found;
    throw new InputError(
      `${field.variable.name} in ${field.path} is on another grid than ${(curvedOf(u).centres ?? curvedOf(u).own)!.variables[0].name}, and not just half a cell from it. List the files of one grid.`,
    );
  });
  const { centres, offsets } = curvedOf(u);
  const isNemo = centres && !offsets && baseName(centres.variables[0]) === 'glamt';
  if (!isNemo || measured.flat().some(Boolean) || statedVectors(u) === 'eastNorth') return measured;
  warn(
    `${u.variable.name} and ${fields[1].variable.name} were taken to be on the faces of NEMO's cells. Set x and y to their coordinates if they are not.`,
  );
  return fields.map((_, c) => [c === 0 ? 0.5 : 0, c === 1 ? 0.5 : 0]);
}

/** The model's own angle of its columns, which is free of the rounding in the positions, if it agrees with them. */
function statedAngle({ neighbours }: Field, measured: Float64Array, warn: Warn): Float64Array | undefined {
  const variable = neighbours.find(
    (other) => /^angle$/i.test(baseName(other)) && product(other.shape) === measured.length,
  );
  if (!variable) return undefined;
  const scale = /^deg/i.test(unitOf(variable) ?? '') ? Math.PI / 180 : 1;
  const angles = readCoordinates(variable).map((angle, n) =>
    Number.isNaN(angle) ? measured[n] : scale * angle,
  );
  const astray = angles.filter((angle, n) => Math.cos(angle - measured[n]) < Math.cos(0.05)).length;
  if (astray < 0.05 * angles.length) return angles;
  warn(
    `${variable.name} does not match the grid's positions, so the directions of the components were measured from those.`,
  );
  return undefined;
}

function directionsFor(
  fields: Field[],
  base: Positions,
  staggered: boolean,
  options: DataOptions,
  warn: Warn,
): CurvilinearGrid['directions'] {
  const [u, v] = fields;
  const both = `${u.variable.name} and ${v.variable.name}`;
  const stated = statedVectors(u);
  const vectors = options.vectors ?? (staggered ? 'grid' : stated);
  if (vectors === 'eastNorth') return undefined;
  const [first, second] = [0, 1].map((axis) => directionsOf(base, axis));
  if (!vectors) {
    if (!first.some((angle) => Math.abs(angle) > 1e-3)) return undefined;
    throw new InputError(
      `The grid of ${u.path} is turned from east and north, and nothing says which way ${both} point. Set vectors to 'grid' if they follow its lines, or to 'eastNorth'.`,
    );
  }
  if (!options.vectors) {
    const despite = stated === 'eastNorth' ? ', being staggered, although they are labelled otherwise' : '';
    warn(
      `${both} follow the grid's lines${despite}, and are turned to east and north. Set vectors: 'eastNorth' if they have been already.`,
    );
  }
  const angle = statedAngle(u, first, warn);
  if (angle) return [angle, angle.map((own) => own + Math.PI / 2)];
  // Rows stored from north to south do not change the sense of v.
  const isMirrored = first.reduce((sum, own, n) => sum + (Math.sin(second[n] - own) || 0), 0) < 0;
  if (isMirrored)
    warn(
      `The rows run clockwise from the columns, and ${v.variable.name} was taken to point anticlockwise from ${u.variable.name}.`,
    );
  return [first, isMirrored ? second.map((own) => own + Math.PI) : second];
}

/** The first `kept` of each row of `columns` values. */
export function firstColumns(values: Float64Array, columns: number, kept: number): Float64Array {
  if (kept === columns) return values;
  const trimmed = new Float64Array((values.length / columns) * kept);
  for (let row = 0; row * kept < trimmed.length; row++)
    trimmed.set(values.subarray(row * columns, row * columns + kept), row * kept);
  return trimmed;
}

/** `fields` holds one of each component. Columns that repeat others are left out. */
export function curvedGrid(fields: Field[], options: DataOptions, warn: Warn): CurvilinearGrid {
  const [u] = fields;
  const base = positionsOf((curvedOf(u).centres ?? curvedOf(u).own)!, u);
  const offsets = offsetsOf(fields, base, warn);
  const counts = fields.map(({ geometry }) => geometry.axes.map(({ values }) => values.length));
  const closing = closingColumns(base);
  const period = counts.every(([columns]) => columns >= (closing ?? NaN)) ? closing : undefined;
  const axesOf = ([columns, rows]: number[], [right, up]: number[], { geometry }: Field): GridAxis[] => [
    { name: 'column', values: Float64Array.from({ length: period ?? columns }, (_, i) => i + right), period },
    { name: 'row', values: Float64Array.from({ length: rows }, (_, j) => j + up) },
    ...geometry.axes.slice(2).map(({ name, values }) => ({ name, values })),
  ];
  const axes = axesOf([base.columns, base.rows], [0, 0], u);
  const own = fields.map((field, c) => axesOf(counts[c], offsets[c], field));
  const signature = (some: GridAxis[]) => some.map(({ values }) => String(values)).join(' ');
  const trim = (values: Float64Array) => firstColumns(values, base.columns, period ?? base.columns);
  const directions = directionsFor(fields, base, String(offsets[0]) !== String(offsets[1]), options, warn);
  return {
    type: 'curvilinear',
    axes,
    ...(own.some((some) => signature(some) !== signature(axes)) && { staggered: own }),
    x: trim(base.x),
    y: trim(base.y),
    ...(directions && { directions: [trim(directions[0]), trim(directions[1])] }),
  };
}
