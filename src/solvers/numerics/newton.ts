import { LU, type FactorOutcome } from './lu';
import { maxNorm, type Vector } from './vector';

/** Writes a function of x into `out`. */
export type VectorFunction = (x: Float64Array, out: Float64Array) => void;

/** A Jacobian in any storage: `factor` evaluates and factors it at x, and `solve` overwrites b with J⁻¹ b. */
export interface Linearisation {
  factor(x: Float64Array): FactorOutcome;
  solve(b: Float64Array): unknown;
}

export interface NewtonOptions {
  /** Writes the dense row-major Jacobian, or solves with one of its own. By default, central differences. */
  jacobian?: VectorFunction | Linearisation;
  /** Bound on the last correction of each unknown, relative to `scale` + |x|. Default 1e-10. */
  tolerance?: number;
  /** The size below which an unknown counts as small. Default 1. */
  scale?: number;
  /** Default 50. */
  maxIterations?: number;
  /** The smallest share of a step that is tried. Default 1e-8. A caller with a homotopy to fall back on may raise it. */
  leastDamping?: number;
}

export interface NewtonResult {
  outcome: 'converged' | 'singular' | 'stalled' | 'too-many-iterations' | 'not-finite';
  x: Float64Array;
  /** The largest |F| at x. */
  residual: number;
  iterations: number;
}

/**
 * Solves F(x) = 0 by damped Newton steps. A step is accepted when it shrinks |J⁻¹ F|, which unlike |F| does not
 * depend on how the equations are scaled (Deuflhard's natural monotonicity test).
 */
export function newton(f: VectorFunction, start: Vector, options: NewtonOptions = {}): NewtonResult {
  const size = start.length;
  const { tolerance = 1e-10, scale = 1, maxIterations = 50, leastDamping = 1e-8 } = options;
  const { jacobian = differenceJacobian(f, size, scale) } = options;
  const linear = typeof jacobian === 'function' ? denseLinearisation(jacobian, size) : jacobian;
  const x = Float64Array.from(start);
  const [values, step, trial, nextStep] = Array.from({ length: 4 }, () => new Float64Array(size));
  let iterations = 0;
  f(x, values);
  let residual = maxNorm(values);
  const end = (outcome: NewtonResult['outcome']) => ({ outcome, x, residual, iterations });
  const relative = (change: Float64Array) =>
    change.reduce((most, d, i) => Math.max(most, Math.abs(d) / (scale + Math.abs(x[i]))), 0);
  if (!Number.isFinite(residual)) return end('not-finite');

  while (residual > 0) {
    if (iterations >= maxIterations) return end('too-many-iterations');
    if (linear.factor(x) === 'singular') return end('singular');
    iterations++;
    step.set(values);
    linear.solve(step);
    const length = relative(step);
    for (let damping = 1; ; damping /= 2) {
      if (damping < leastDamping) return end('stalled');
      for (let i = 0; i < size; i++) trial[i] = x[i] - damping * step[i];
      f(trial, values);
      nextStep.set(values);
      linear.solve(nextStep);
      if (relative(nextStep) <= Math.max(tolerance, (1 - damping / 4) * length)) break;
    }
    x.set(trial);
    residual = maxNorm(values);
    if (!Number.isFinite(residual + maxNorm(x))) return end('not-finite');
    if (length <= tolerance) break;
  }
  return end('converged');
}

/** The row-major Jacobian of a function with `outputs` values, by central differences on the scale `scale` + |x|. */
export function differenceJacobian(
  f: VectorFunction,
  outputs: number,
  scale: number | Vector = 1,
): VectorFunction {
  const [ahead, behind] = [new Float64Array(outputs), new Float64Array(outputs)];
  return (x, out) => {
    const moved = x.slice();
    for (let j = 0; j < x.length; j++) {
      const step =
        Math.cbrt(Number.EPSILON) * ((typeof scale === 'number' ? scale : scale[j]) + Math.abs(x[j]));
      let [high, low] = [x[j] + step, x[j] - step];
      const evaluate = (at: number, into: Float64Array) => {
        moved[j] = at;
        f(moved, into);
        return Number.isFinite(maxNorm(into));
      };
      // At the edge of the function's domain, one side has to do.
      if (!evaluate(high, ahead)) evaluate((high = x[j]), ahead);
      if (!evaluate(low, behind)) evaluate((low = x[j]), behind);
      moved[j] = x[j];
      for (let i = 0; i < outputs; i++) out[i * x.length + j] = (ahead[i] - behind[i]) / (high - low);
    }
  };
}

function denseLinearisation(jacobian: VectorFunction, size: number): Linearisation {
  const lu = new LU(size);
  return {
    factor(x) {
      lu.clear();
      jacobian(x, lu.entries);
      return lu.factor();
    },
    solve: (b) => lu.solve(b),
  };
}
