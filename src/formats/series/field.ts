/** One variable of one file, seen as snapshots on an ascending grid. */
import { isDeepStrictEqual } from 'node:util';
import { didYouMean, InputError } from '../../shared/errors';
import { unitOf, type Warn } from '../cf/attributes';
import { reportLateMeans, withoutRounding } from '../cf/time';
import { readValues, reportForeignScale } from '../cf/values';
import { recycle, spareArray } from '../containers/spare';
import { checkSize, product, signatureOf, stridesOf, type Slab, type Variable } from '../dataset';
import { findLayout, type Coordinate, type Layout, type Located } from '../detect/layout';
import { ROLES } from '../detect/roles';
import { surfaceLevel } from '../detect/vertical';
import type { DataOptions } from '../options';
import { inConventionOf } from './axes';
import { geometryOf, nameOf, type Geometry } from './geometry';

export interface Field extends Located {
  surface?: Layout['surface'];
  /** The variable's dimension along each axis of the geometry. */
  spatial: number[];
  geometry: Geometry;
  time?: Coordinate;
  /** The vertical coordinate of a plane field, where the file gives it. */
  level?: number;
  /** Where a snapshot begins in the variable. */
  startOf(timeIndex: number): number[];
  /** Unpacked values, x varying fastest. */
  read(timeIndex: number): Float64Array;
}

/** The entry chosen with the option `select`, or the only one. */
function selected({ variable, path }: Located, dimension: number, options: DataOptions): number {
  const name = variable.dims?.[dimension];
  const length = variable.shape[dimension];
  const index =
    new Map(Object.entries(options.select ?? {})).get(name ?? '') ?? (length === 1 ? 0 : undefined);
  if (index !== undefined && index < length) return index;
  const subject = `${signatureOf(variable)} in ${path}`;
  if (!name)
    throw new InputError(`No coordinate fits the dimension of length ${length} of ${subject}. Set order.`);
  throw new InputError(
    `${subject} varies along ${name}. Choose an entry from 0 to ${length - 1} with select: { ${name}: 0 }, ` +
      'or name its coordinate with the option z or time.',
  );
}

function levelIndex(field: Located, z: Coordinate, options: DataOptions, warn: Warn): number {
  const { level, select = {} } = options;
  if (level === undefined) {
    const chosen =
      z.dimension !== undefined && Object.hasOwn(select, field.variable.dims?.[z.dimension] ?? '');
    if (chosen) return selected(field, z.dimension ?? 0, options);
    if (z.values.length === 1) return 0;
    const top = surfaceLevel(field, z);
    if (top !== undefined) {
      const value = Number(z.values[top].toPrecision(6));
      warn(
        `Of ${z.values.length} levels, the one nearest the surface was taken, ${value}. Set level to choose another.`,
      );
      return top;
    }
  } else {
    const distances = z.values.map((value) => Math.abs(value - level));
    const nearest = distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
    if (distances[nearest] <= 1e-5 * Math.abs(level)) return nearest;
    // Levels such as 0.494025 m are typed rounded.
    const decimals = String(level).split('.')[1]?.length ?? 0;
    if (distances[nearest] < 0.5 * 10 ** -decimals) {
      warn(
        `Level ${level} was taken to mean ${nameOf(z, 'z')} = ${Number(z.values[nearest].toPrecision(6))}.`,
      );
      return nearest;
    }
  }
  const levels = Array.from(z.values.subarray(0, 100), (value) => Number(value.toPrecision(6))).join(', ');
  const unit = z.variable && unitOf(z.variable);
  throw new InputError(
    `${field.variable.name} in ${field.path} has ${level === undefined ? 'several levels' : `no level ${level}`}. ` +
      `Set level to one of ${nameOf(z, field.variable.dims?.[z.dimension ?? -1] ?? 'z')} = ${levels}${unit ? ` (${unit})` : ''}, or set w for a flow in three dimensions.`,
  );
}

function checkSelection(
  { variable, path }: Located,
  layout: Layout,
  solid: boolean,
  options: DataOptions,
): void {
  const kept = ROLES.filter((role) => solid || role !== 'z').map((role) => layout[role]?.dimension);
  const selectable = (variable.dims ?? []).filter((_, d) => !kept.includes(d));
  for (const name of Object.keys(options.select ?? {}).filter((key) => !selectable.includes(key))) {
    throw new InputError(
      `The option select names "${name}", which is not a further dimension of ${signatureOf(variable)} in ` +
        `${path}.${didYouMean(name, selectable)}`,
    );
  }
  if (options.level !== undefined && !layout.z) {
    throw new InputError(
      `The option level is set, but ${signatureOf(variable)} in ${path} has no vertical coordinate. Set z or select.`,
    );
  }
  if (solid && (layout.z?.values.length ?? 1) < 2) {
    throw new InputError(
      `A flow in three dimensions needs two or more levels, which ${signatureOf(variable)} in ${path} lacks. Set z, or leave out w.`,
    );
  }
}

/** Copies a slab to the grid's order, given how far into the slab each node of each axis leads. */
function gather(slab: Float64Array, [alongX, alongY, alongZ = [0]]: number[][]): Float64Array {
  const area = alongX.length * alongY.length;
  const isInOrder = (offsets: number[], stride: number) =>
    offsets.every((offset, i) => offset === i * stride);
  // A long series leaves less garbage, and so needs less memory, if no copy is made in vain.
  if (
    slab.length === area * alongZ.length &&
    isInOrder(alongX, 1) &&
    isInOrder(alongY, alongX.length) &&
    isInOrder(alongZ, area)
  )
    return slab;
  const values = spareArray(area * alongZ.length);
  let node = 0;
  for (const plane of alongZ) {
    for (const row of alongY) {
      for (let i = 0; i < alongX.length; i++) values[node++] = slab[plane + row + alongX[i]];
    }
  }
  recycle([slab]);
  return values;
}

/** `first` is the slab of the first snapshot, and `spatial` holds the dimension of each axis. */
function snapshotReader(
  variable: Variable,
  { axes }: Geometry,
  first: Slab,
  spatial: number[],
  timeDimension?: number,
): Pick<Field, 'startOf' | 'read'> {
  const startOf = (timeIndex: number) =>
    first.start.map((index, d) => (d === timeDimension ? timeIndex : index));
  const read = (timeIndex: number) => {
    const strides = stridesOf(first.count);
    const offsets = axes.map(({ indices }, axis) => indices.map((i) => i * (strides[spatial[axis]] ?? 0)));
    return gather(readValues(variable, { start: startOf(timeIndex), count: first.count }), offsets);
  };
  return { startOf, read };
}

/** `solid` asks for all levels rather than one. The geometry of `like` is shared if equal, to keep a long series small. */
export function openField(
  located: Located,
  solid: boolean,
  options: DataOptions,
  warn: Warn,
  like?: Field,
): Field {
  const { path, variable } = located;
  const layout = findLayout(located, options, warn);
  checkSelection(located, layout, solid, options);
  const { x, y, z, time } = layout;
  const own = geometryOf(layout, solid, options, path, warn);
  if (own.geographic && like?.geometry.geographic && !layout.surface && !like.surface)
    own.axes[0] = inConventionOf(like.geometry.axes[0], own.axes[0]);
  const geometry = like && isDeepStrictEqual(like.geometry, own) ? like.geometry : own;
  const level = z && !solid ? levelIndex(located, z, options, warn) : undefined;

  const spatial = [x.dimension, y.dimension, solid ? z?.dimension : undefined].filter((d) => d !== undefined);
  const count = variable.shape.map((length, d) => (spatial.includes(d) ? length : 1));
  checkSize(product(count), `A snapshot of ${variable.name} in ${path}`);
  const start = variable.shape.map((_, d) => {
    if (spatial.includes(d) || d === time?.dimension) return 0;
    return d === z?.dimension && level !== undefined ? level : selected(located, d, options);
  });
  reportForeignScale(variable, warn);
  if (time?.variable && !options.units?.time)
    reportLateMeans(variable, time.variable, located.neighbours, warn);
  return {
    ...located,
    geometry,
    surface: layout.surface,
    spatial,
    time: time?.variable
      ? { ...time, values: withoutRounding(time.variable, time.values, located.neighbours, warn) }
      : time,
    level: level === undefined ? undefined : z?.values[level],
    ...snapshotReader(variable, geometry, { start, count }, spatial, time?.dimension),
  };
}
