import { STATUS } from '../../numerics/ode/status';
import { addScaled, maxNorm, sum } from '../../numerics/vector';
import { estimateRate, kaplanYorke } from './estimate';

/** What one orbit gathered. */
export interface History {
  /** The times that bound the blocks. */
  edges: number[];
  /** A column for each block. The rows are each vector's stretching, the volume's, the steps, and the size of the state. */
  table: Float64Array;
  /** How many blocks were completed. */
  done: number;
  status: number;
}

export interface Spectrum {
  /** Descending. */
  exponents: number[];
  errors: number[];
  /** The vector that each exponent belongs to. */
  order: number[];
  /** The mean rate of change of volume, from the Jacobian alone. NaN if it was not followed. */
  divergence: number;
  /** How many blocks were dropped. */
  dropped: number;
  drifts: boolean;
  /** The state kept growing to the end. */
  grows: boolean;
}

export interface Averaging {
  count: number;
  dimension: number;
  discrete: boolean;
  /** The relative error of one step, and of the Jacobian. */
  stepError: number;
  jacobianError: number;
  /** The blocks to drop, if the user has said. */
  dropped?: number;
}

const TRANSIENT_SHARES = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5];
/** Averages that are worse than this share of the largest exponent have not settled. */
export const SETTLED = 0.02;

export function spectrumOf(history: History, averaging: Averaging): Spectrum {
  const { done } = history;
  const candidates =
    averaging.dropped === undefined
      ? TRANSIENT_SHARES.map((share) => Math.min(Math.ceil(share * done), done >> 1))
      : [averaging.dropped];
  // Noise alone never makes a shorter record twice as exact, so one that is has left a transient behind.
  const doubt = ({ errors, exponents }: Spectrum) => sum(errors) + (exponents[0] === -Infinity ? 1e300 : 0);
  const from = (dropped: number) => averageFrom(history, dropped, averaging);
  let spectrum = from(candidates[0]);
  // Where even the second half alone is no better, those between need not be tried.
  if (candidates.length > 1 && doubt(from(candidates.at(-1)!)) < doubt(spectrum))
    spectrum = candidates
      .slice(1)
      .map(from)
      .reduce((best, later) => (doubt(later) < doubt(best) / 2 ? later : best), spectrum);
  if (history.status === STATUS.ok) return spectrum;
  // Steady exponential growth ends in overflow, and its rates stand. After any other end there are none.
  const steady =
    history.status === STATUS.notFinite &&
    spectrum.grows &&
    done >= 20 &&
    maxNorm(spectrum.errors) < SETTLED * spectrum.exponents[0];
  const missing = spectrum.exponents.map(() => NaN);
  return steady ? spectrum : { ...spectrum, exponents: missing, errors: missing, divergence: NaN };
}

function rowOf({ edges, table, done }: History, row: number, dropped: number): Float64Array {
  const first = row * (edges.length - 1);
  return table.subarray(first + dropped, first + done);
}

function averageFrom(history: History, dropped: number, averaging: Averaging): Spectrum {
  const { count, dimension, discrete, stepError, jacobianError } = averaging;
  const { edges, done } = history;
  const lengths = new Float64Array(Math.max(0, done - dropped));
  for (let k = 0; k < lengths.length; k++) lengths[k] = Math.abs(edges[dropped + k + 1] - edges[dropped + k]);
  const elapsed = Math.abs(edges[dropped] - edges[0]);
  const row = (j: number) => rowOf(history, j, dropped);
  const rate = (j: number) => estimateRate(row(j), lengths, elapsed);
  const estimates = Array.from({ length: count }, (_, vector) => {
    const { value, error, drifts } = rate(vector);
    return { value, error, drifts, vector };
  }).sort((a, b) => b.value - a.value || 0);
  const volume = discrete && count < dimension ? NaN : rate(count).value;
  const total = estimates.reduce((soFar, { value }) => soFar + value, 0);
  // The exponents must add up to the rate of change of volume. What they miss by is an error of the steps.
  const defect = count === dimension ? Math.abs(total - volume) || 0 : 0;
  const last = estimates[count - 1];
  if (discrete && defect > 1e-9 * Math.abs(total) + 1e-9) {
    // A direction that one iterate flattens below rounding is still seen by the determinant.
    const rest = row(count).slice();
    for (const { vector } of estimates.slice(0, -1)) addScaled(rest, -1, row(vector));
    Object.assign(
      last,
      rest.some(Number.isNaN) ? { value: -Infinity } : estimateRate(rest, lengths, elapsed),
    );
  }
  const exponents = estimates.map(({ value }) => value);
  const stepping = (stepError * sum(row(count + 1))) / sum(lengths) + (discrete ? 0 : defect);
  const differencing = jacobianError * maxNorm(exponents.filter(Number.isFinite));
  const summing = Number.EPSILON * (lengths.length + maxNorm(row(count + 1)));
  const sizes = row(count + 2);
  const [early, middle, late] = [0, 1, 2].map((third) =>
    maxNorm(sizes.subarray((third * sizes.length) / 3, ((third + 1) * sizes.length) / 3)),
  );
  return {
    exponents,
    errors: estimates.map(
      ({ value, error }) =>
        error + stepping + differencing + (Number.isFinite(value) ? summing * Math.abs(value) : 0),
    ),
    order: estimates.map(({ vector }) => vector),
    divergence: volume,
    dropped,
    drifts: estimates.some(
      ({ drifts, error }) => drifts && error > stepping + SETTLED * Math.abs(exponents[0]),
    ),
    grows: early > 0 && middle > 3 * early && late > 3 * middle,
  };
}

/** The Kaplan-Yorke dimension and its error. An exponent that cannot be told from zero counts as zero. */
export function dimensionOf({ exponents, errors }: Spectrum, dimension: number): [number, number] {
  const isZero = exponents.map((value, j) => Math.abs(value) <= errors[j]);
  // One zero belongs to the motion itself. A second may be a torus, or a cycle that is only just stable.
  const moved = (side: number) =>
    exponents.map((value, j) =>
      isZero[j] && (side === 0 || j === isZero.indexOf(true)) ? 0 : value + side * errors[j],
    );
  // In a conservative system the sum is zero only to within its error.
  const conserves = exponents.length === dimension && Math.abs(sum(exponents)) <= Math.min(...errors);
  if (conserves) return [dimension, 0];
  const [low, value, high] = [-1, 0, 1].map((side) => kaplanYorke(moved(side), dimension));
  return [value, Math.max(value - low, high - value)];
}

/** The plain averages from the end of the transient to the end of each block. */
export function runningEstimates(history: History, { order, dropped }: Spectrum): number[][] {
  const { edges } = history;
  const rows = order.map((vector) => rowOf(history, vector, dropped));
  const totals = order.map(() => 0);
  return Array.from(rows[0], (_, k) => {
    const elapsed = Math.abs(edges[dropped + k + 1] - edges[dropped]);
    return rows.map((row, j) => (totals[j] += row[k]) / elapsed);
  });
}
