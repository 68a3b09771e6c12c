import { mean, standardDeviation, sum } from '../../numerics/vector';

export interface Estimate {
  value: number;
  error: number;
  /** Successive batches follow a trend, so the average is still moving. */
  drifts: boolean;
}

const BATCHES = 19;
/** The share of the record over which the weights rise, and again fall. */
const TAPER = 0.1;
/** Below this ratio of successive differences to variance, which is 5/3 for noise, there is a trend. */
const TREND = 0.7;

/**
 * The long-time rate of a quantity that changed by `changes` over blocks of these `lengths`, which began `elapsed`
 * after the start. Weights that taper at both ends remove most of the error of order 1/T that a bounded oscillation
 * leaves in the plain average.
 *
 * The error is the 99% interval from the scatter of overlapping, tapered batches (Welch's estimate of the spectrum at
 * zero frequency). Where they follow a trend, what would remain of it if it died away as 1/sqrt(t) is added.
 */
export function estimateRate(changes: Float64Array, lengths: Float64Array, elapsed: number): Estimate {
  const { length } = changes;
  const span = sum(lengths);
  const plain = sum(changes) / span;
  if (changes.includes(-Infinity)) return { value: -Infinity, error: 0, drifts: false };
  if (length < 6) return { value: plain, error: Infinity, drifts: false };
  const value = tapered(changes, lengths, 0, length, TAPER * length);

  const count = Math.min(BATCHES, length - 1);
  const half = length / (count + 1);
  const batches = new Float64Array(count);
  let roughness = 0;
  for (let b = 0; b < count; b++) {
    batches[b] = tapered(changes, lengths, b * half, Math.min((b + 2) * half, length), half);
    if (b > 0) roughness += (batches[b] - batches[b - 1]) ** 2;
  }
  const scatter = standardDeviation(batches);
  // For white noise the variance of a batch is 0.743 / half, and that of the value 1.054 / length.
  const random = studentFactor(count - 1) * scatter * Math.sqrt(1.054 / 0.743 / (count + 1));
  const error = Math.max(random, Math.abs(value - plain));
  if (!(roughness / (count - 1) < TREND * scatter ** 2)) return { value, error, drifts: false };
  const trend = Math.abs(mean(batches.slice(0, count >> 1)) - mean(batches.slice(-(count >> 1))));
  const [first, middle, last] = [0, 0.5, 1].map((share) => Math.sqrt(elapsed + share * span));
  const remainder = (trend * (last - first)) / (2 * (2 * middle - first - last));
  return { value, error: error + remainder, drifts: true };
}

/** The rate between two positions among the blocks, with weights that rise and fall over `ramp` blocks. */
function tapered(changes: Float64Array, lengths: Float64Array, from: number, to: number, ramp: number) {
  let change = 0;
  let time = 0;
  // An index of -0 would have V8 compile this function again and again.
  for (let k = Math.ceil(from - 0.5) | 0; k + 0.5 < to; k++) {
    const inward = Math.min(k + 0.5 - from, to - k - 0.5) / ramp;
    const weight = inward < 1 ? inward * inward * (3 - 2 * inward) : 1;
    change += weight * changes[k];
    time += weight * lengths[k];
  }
  return change / time;
}

/** The 99.5% point of Student's t, by its expansion in 1 / freedom about the normal one. */
function studentFactor(freedom: number): number {
  const z = 2.5758;
  return z + (z ** 3 + z) / (4 * freedom) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * freedom ** 2);
}

/** j + (sum of the first j exponents) / |exponent j + 1|, for the last j whose sum is not negative. NaN if that is not among them. */
export function kaplanYorke(exponents: number[], dimension: number): number {
  let total = 0;
  for (const [j, exponent] of exponents.entries()) {
    if (!(total + exponent >= 0)) return j + total / Math.abs(exponent);
    total += exponent;
  }
  return exponents.length === dimension ? dimension : NaN;
}
