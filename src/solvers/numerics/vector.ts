/** A list of numbers that is only read: an array or a typed array. */
export type Vector = ArrayLike<number>;

/** `count` evenly spaced values, with both ends exact. */
export function linspace(first: number, last: number, count: number): Float64Array {
  const values = new Float64Array(count).fill(first);
  for (let i = 1; i < count - 1; i++) values[i] = first + ((last - first) * i) / (count - 1);
  if (count > 1) values[count - 1] = last;
  return values;
}

/** `count` values in a constant ratio, between ends of one sign. */
export function geomspace(first: number, last: number, count: number): Float64Array {
  return linspace(0, 1, count).map((share) => (share === 1 ? last : first * (last / first) ** share));
}

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(a: Vector): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

/** Euclidean length, also where the squares overflow or underflow. */
export function norm(a: Vector): number {
  const squared = dot(a, a);
  if (squared > 1e-280 && squared < Infinity) return Math.sqrt(squared);
  const largest = maxNorm(a);
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] / largest) ** 2;
  return largest * Math.sqrt(total);
}

/** y += factor x */
export function addScaled(y: Float64Array, factor: number, x: Vector): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
  return y;
}

/** x *= factor */
export function scale(x: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < x.length; i++) x[i] *= factor;
  return x;
}

/** A running sum that keeps what rounding drops (Neumaier 1974), as a clock needs when its steps fall below one ulp. */
export class CompensatedSum {
  rounded = 0;
  remainder = 0;

  add(term: number): this {
    const next = this.rounded + term;
    if (Number.isFinite(next)) {
      const termIsSmaller = Math.abs(term) <= Math.abs(this.rounded);
      this.remainder += termIsSmaller ? this.rounded - next + term : term - next + this.rounded;
    }
    this.rounded = next;
    return this;
  }

  get value(): number {
    return this.rounded + this.remainder;
  }
}

export function sum(a: Vector): number {
  const total = new CompensatedSum();
  for (let i = 0; i < a.length; i++) total.add(a[i]);
  return total.value;
}

export function mean(a: Vector): number {
  return sum(a) / a.length;
}

/** Sample standard deviation, with n - 1 in the denominator. */
export function standardDeviation(a: Vector): number {
  if (a.length < 2) return NaN;
  const centre = mean(a);
  const deviations = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) deviations[i] = a[i] - centre;
  return norm(deviations) / Math.sqrt(a.length - 1);
}

/** The value below which the share `level` of the entries lie, interpolated linearly. NaN entries are left out. */
export function quantile(a: Vector, level: number): number {
  const sorted = Float64Array.from(a)
    .filter((value) => !Number.isNaN(value))
    .sort();
  if (sorted.length === 0 || !(level >= 0 && level <= 1)) return NaN;
  const position = level * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below === above ? below : below + (position % 1) * (above - below);
}

export function median(a: Vector): number {
  return quantile(a, 0.5);
}

/** Index of the first largest entry, leaving out NaN; -1 if there is none. */
export function argMax(a: Vector, sign: 1 | -1 = 1): number {
  let best = -1;
  for (let i = 0; i < a.length; i++) {
    if (best < 0 ? !Number.isNaN(a[i]) : sign * a[i] > sign * a[best]) best = i;
  }
  return best;
}

export function argMin(a: Vector): number {
  return argMax(a, -1);
}

/** The indices that put the entries in ascending order; ties keep their order. */
export function argSort(a: Vector): number[] {
  return Array.from(a, (_, i) => i).sort((i, j) => a[i] - a[j]);
}
