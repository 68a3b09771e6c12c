/** Radau IIA of order 5, after Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8. */
import { LU } from '../lu';
import { PivotedMatrices, UnrolledMatrices, type StageMatrices } from './radau-matrices';
import {
  change,
  correct,
  defect,
  EIGENVALUES,
  fitPolynomial,
  NODES,
  square,
  toResiduals,
} from './radau-stages';
import type { AllowedError, RightHandSide, Stepper, StepperFactory } from './stepper';

export interface RadauOptions {
  /** Puts d(rhs)/dy into `matrix`, which comes cleared: by `add`, or through `entries` and `index`. */
  jacobian(t: number, y: Float64Array, matrix: LU): void;
  /** The diagonals of the Jacobian below and above the main one. Default: dense. */
  band?: [lower: number, upper: number];
  /** The diagonal of M in M dy/dt = rhs. A zero makes its equation algebraic: the start must satisfy it. */
  mass?: ArrayLike<number>;
}

/**
 * An L-stable implicit stepper for stiff systems. The tolerance holds the dense output, which is of order 3, so the
 * ends of steps are usually far better than it asks.
 */
export function radau(options: RadauOptions): StepperFactory {
  return (rhs, dimension, allowed) => new Radau(options, rhs, dimension, allowed);
}

const MOST_ITERATIONS = 7;
/** A correction this small a share of the allowed error may be rounding noise, which does not contract. */
const NOISE = 0.03;

class Radau implements Stepper {
  readonly errorExponent = 4;
  readonly rate: Float64Array;
  private readonly mass: Float64Array;
  private readonly jacobian: LU;
  private readonly unrolled?: StageMatrices;
  private pivoted?: StageMatrices;
  /** Whichever of the two holds the factors. */
  private matrices!: StageMatrices;
  /** The right-hand side at the start and at the end of the step. */
  private force: Float64Array;
  private endForce: Float64Array;
  /** The stages less the start, and the right-hand side at each, which Newton's corrections overwrite. */
  private readonly stages: Float64Array[];
  private readonly forces: Float64Array[];
  /** The collocation polynomial of the last accepted step, as divided differences, and where it began. */
  private readonly terms: Float64Array[];
  private readonly start: Float64Array;
  private readonly weights: Float64Array;
  private readonly scratch: Float64Array;
  private hasJacobian = false;
  private factoredStep = NaN;
  private contraction = 1;
  private attempted = { h: 0, error: 0 };
  private accepted?: { h: number; error: number };

  constructor(
    private readonly options: RadauOptions,
    private readonly rhs: RightHandSide,
    private readonly dimension: number,
    private readonly allowed: AllowedError,
  ) {
    const vector = () => new Float64Array(dimension);
    const three = () => [vector(), vector(), vector()];
    const [lower, upper] = options.band ?? [dimension - 1, dimension - 1];
    this.mass = options.mass ? Float64Array.from(options.mass) : vector().fill(1);
    this.jacobian = new LU(dimension, lower, upper);
    if (UnrolledMatrices.suits(this.jacobian)) this.unrolled = new UnrolledMatrices(this.jacobian, this.mass);
    [this.rate, this.force, this.endForce] = three();
    [this.start, this.weights, this.scratch] = three();
    [this.stages, this.forces, this.terms] = [three(), three(), three()];
  }

  restart(t: number, y: Float64Array): void {
    this.rhs(t, y, this.force);
    this.findRate();
    this.hasJacobian = false;
    this.accepted = undefined;
  }

  attempt(t: number, y: Float64Array, h: number, next: Float64Array): number {
    const { dimension, stages } = this;
    this.start.set(y);
    const failure = this.factor(t, y, h) ? this.solveStages(t, y, h) : Infinity;
    if (failure !== 0) {
      this.contraction = 1;
      return failure;
    }
    for (let i = 0; i < dimension; i++) {
      next[i] = y[i] + stages[2][i];
      this.weights[i] = 1 / this.allowed(i, y[i], next[i]);
    }
    let error = this.estimate(this.force, h);
    if (error > 1 && (!this.accepted || this.attempted.error > 1)) {
      // The first estimate does not vanish for very stiff components. A second pass through the matrix damps them.
      for (let i = 0; i < dimension; i++) this.scratch[i] += y[i];
      this.rhs(t, this.scratch, this.endForce);
      error = this.estimate(this.endForce, h) || error;
    }
    this.attempted = { h, error };
    this.rhs(t + h, next, this.endForce);
    for (let i = 0; i < dimension; i++) if (!Number.isFinite(this.endForce[i] + next[i])) return NaN;
    return error;
  }

  /** Gustafsson's prediction: where the error constant is growing, as it does towards a singularity, expect more of it. */
  errorGrowth(): number {
    const { accepted, attempted } = this;
    if (!accepted) return 1;
    return Math.max(1, (attempted.error / Math.max(accepted.error, 0.01)) * (accepted.h / attempted.h) ** 4);
  }

  accept(): void {
    fitPolynomial(this.terms, this.stages);
    [this.force, this.endForce] = [this.endForce, this.force];
    this.findRate();
    this.accepted = this.attempted;
    this.hasJacobian = false;
  }

  interpolate(theta: number, state: Float64Array): void {
    change(state, this.terms, 0, theta);
    for (let i = 0; i < this.dimension; i++) state[i] += this.start[i];
  }

  private findRate(): void {
    const { rate, force, mass } = this;
    for (let i = 0; i < this.dimension; i++) rate[i] = mass[i] === 0 ? 0 * force[i] : force[i] / mass[i];
  }

  /** Factors λ M / h - J for the real and the complex eigenvalue λ, unless the last factors still serve. */
  private factor(t: number, y: Float64Array, h: number): boolean {
    const { jacobian, unrolled, mass } = this;
    if (this.accepted && this.contraction < 1e-3 && Math.abs(h / this.factoredStep - 1) < 1e-3) return true;
    if (!this.hasJacobian) {
      jacobian.clear();
      this.options.jacobian(t, y, jacobian);
      this.hasJacobian = true;
    }
    const [gamma, alpha, beta] = EIGENVALUES;
    const factors = (matrices: StageMatrices) =>
      (this.matrices = matrices).factor(gamma / h, alpha / h, beta / h);
    const factored =
      (unrolled && factors(unrolled)) || factors((this.pivoted ??= new PivotedMatrices(jacobian, mass)));
    this.factoredStep = factored ? h : NaN;
    return factored;
  }

  /** Continues the last step's polynomial, and gives the share of the allowed error at which Newton may stop. */
  private predict(y: Float64Array, h: number): number {
    const { stages, weights, accepted } = this;
    const ratio = accepted ? h / accepted.h : 0;
    for (let s = 0; s < 3; s++) {
      if (ratio > 0) change(stages[s], this.terms, 1, 1 + ratio * NODES[s]);
      else stages[s].fill(0);
    }
    let digits = 0;
    for (let i = 0; i < this.dimension; i++) {
      weights[i] = 1 / this.allowed(i, y[i], y[i]);
      digits = Math.max(digits, Math.abs(y[i]) * weights[i]);
    }
    return Math.max(10 * Number.EPSILON * digits, Math.min(NOISE, 1 / Math.sqrt(digits)));
  }

  /** Simplified Newton iteration in the eigenbasis. Gives 0, or the failure as `attempt` reports it. */
  private solveStages(t: number, y: Float64Array, h: number): number {
    const { dimension, stages, forces, scratch, weights, mass } = this;
    const goal = this.predict(y, h);
    for (let iteration = 0, last = NaN; iteration < MOST_ITERATIONS; iteration++) {
      for (let s = 0; s < 3; s++) {
        const stage = stages[s];
        for (let i = 0; i < dimension; i++) scratch[i] = y[i] + stage[i];
        this.rhs(t + NODES[s] * h, scratch, forces[s]);
      }
      if (!toResiduals(forces, stages, mass, h)) return NaN;
      this.matrices.solve(forces[0], forces[1], forces[2]);
      const size = correct(stages, forces, weights);
      if (size === 0) return 0;
      if (iteration > 0) {
        const contraction = (this.contraction = size / last);
        if (!(contraction < 0.9)) return size < Math.max(NOISE, goal) ? 0 : Infinity;
        if ((contraction / (1 - contraction)) * size < goal) return 0;
      }
      last = size;
    }
    return Infinity;
  }

  /** The norm of (γ M / h - J)⁻¹ (f + M Σ eₖ zₖ / h). The vector itself is left in `scratch`. */
  private estimate(force: Float64Array, h: number): number {
    const { dimension, scratch, mass, weights } = this;
    defect(scratch, force, this.stages, mass, h);
    this.matrices.solveReal(scratch);
    let squares = 0;
    for (let i = 0; i < dimension; i++) squares += square(scratch[i] * weights[i]);
    return Math.sqrt(squares / dimension);
  }
}
