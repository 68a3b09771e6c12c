/** Puts coordinates in ascending order, and remembers where each node is stored. */
import { InputError } from '../../shared/errors';
import type { GridAxis } from '../../shared/velocity';

export interface SortedAxis extends GridAxis {
  /** The stored index of each node. */
  indices: number[];
}

function ascends(values: Float64Array): boolean {
  return values.every((value, i) => Number.isFinite(value) && (i === 0 || value > values[i - 1]));
}

export function sortedAxis(name: string, values: Float64Array, path: string): SortedAxis {
  const indices = [...values.keys()];
  if (ascends(values)) return { name, values, indices };
  const reversed = values.toReversed();
  if (ascends(reversed)) return { name, values: reversed, indices: indices.reverse() };
  const fault = values.every(Number.isFinite) ? 'neither rises nor falls throughout' : 'has missing values';
  throw new InputError(`The coordinate ${name} in ${path} ${fault}. Mend it, or name another as the axis.`);
}

export function checkLatitudes(name: string, values: Float64Array, path: string): void {
  if (values.some((latitude) => Math.abs(latitude) > 90.001)) {
    throw new InputError(
      `${name} in ${path} goes beyond 90 degrees, so it is no latitude. Set y or units.length.`,
    );
  }
}

export function latitudeAxis(name: string, values: Float64Array, path: string): SortedAxis {
  checkLatitudes(name, values, path);
  return sortedAxis(
    name,
    values.map((latitude) => Math.max(-90, Math.min(90, latitude))),
    path,
  );
}

/** Removes the jump of 360 degrees at the date line or at Greenwich. */
function unwrapped(longitudes: Float64Array): Float64Array {
  if (ascends(longitudes) || ascends(longitudes.toReversed())) return longitudes;
  const values = longitudes.slice();
  for (let i = 1; i < values.length; i++) values[i] -= 360 * Math.round((values[i] - values[i - 1]) / 360);
  return values;
}

export function longitudeAxis(name: string, longitudes: Float64Array, path: string): SortedAxis {
  const sorted = sortedAxis(name, unwrapped(longitudes), path);
  const [west, second] = sorted.values;
  const values = sorted.values.filter(
    (longitude) => longitude < west + 360 - 0.05 * Math.min(1, second - west),
  );
  const { length } = values;
  const indices = sorted.indices.slice(0, length);
  if (length < 2 || sorted.values.some((longitude) => longitude > west + 720)) {
    throw new InputError(
      `${name} in ${path} spans far more than 360 degrees, so it is no longitude. Set x or units.length.`,
    );
  }
  // Round the circle, the step from the last node leads back to the first.
  const steps = values.map((longitude, i) => (values[i + 1] ?? west + 360) - longitude);
  const standsOut = (i: number, factor: number) =>
    steps[i] > factor * Math.max(steps[(i + 1) % length], steps[(i + length - 1) % length]);
  if (standsOut(length - 1, 1.5)) return { name, values, indices };

  const gap = steps.findIndex((_, i) => standsOut(i, 3));
  if (gap < 0) return { name, values, indices, period: 360 };
  // A region across the seam that was stored in sorted order, such as 0 to 10 and then 350 to 359.
  const shift = values[gap + 1] >= 180 ? -360 : 0;
  const order = indices.map((_, i) => (gap + 1 + i) % length);
  return {
    name,
    values: Float64Array.from(order, (i) => values[i] + shift + (i <= gap ? 360 : 0)),
    indices: order.map((i) => indices[i]),
  };
}

/** The same longitudes in the convention of `like`, as archives change theirs from one year to the next. */
export function inConventionOf(like: GridAxis, axis: SortedAxis): SortedAxis {
  const [west] = like.values;
  const { values, indices, period } = axis;
  const turns = (longitude: number) => 360 * Math.round((longitude - west) / 360);
  const isWest = (longitude: number) =>
    Math.abs(longitude - turns(longitude) - west) <= 0.01 * (values[1] - values[0]);
  const first = period ? Math.max(0, values.findIndex(isWest)) : 0;
  const shift = turns(values[first]);
  if (!isWest(values[first]) || (first === 0 && shift === 0)) return axis;
  const order = indices.map((_, i) => (first + i) % values.length);
  return {
    ...axis,
    values: Float64Array.from(order, (i) => values[i] - shift + (i < first ? 360 : 0)),
    indices: order.map((i) => indices[i]),
  };
}

/** Equal to a hundredth of a cell, which allows for coordinates stored in single precision. */
export function sameAxis(a: GridAxis, b: GridAxis): boolean {
  const tolerance = (i: number) => 0.01 * Math.abs(a.values[i] - a.values[i === 0 ? 1 : i - 1]) || 0;
  return (
    a.values.length === b.values.length &&
    a.values.every((value, i) => Math.abs(value - b.values[i]) <= tolerance(i))
  );
}
