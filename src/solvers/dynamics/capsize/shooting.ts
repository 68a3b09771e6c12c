/**
 * Multiple shooting with linear conditions at any nodes, which a two-point problem cannot express. All segments go
 * through the integrator in one batch.
 */
import { LU } from '../../numerics/lu';
import { rowsOf } from '../../numerics/matrix';
import { newton } from '../../numerics/newton';
import { addScaled, dot, norm } from '../../numerics/vector';
import type { ForcedSystem, Shots } from './system';

/** row · X[node] has a given value. */
export interface Condition {
  node: number;
  row: Float64Array;
}

const MOST_FROZEN_ITERATIONS = 200;
const SHORTEST_STRIDE = 1 / 32;

/** A path is its states at the nodes, laid end to end. */
export class Shooting {
  /** The 2-norm of the residual at each iteration of the latest solve. */
  history: number[] = [];
  shots: Shots = { ends: [], gradients: [] };
  private readonly lu: LU;
  /** Each condition's row of the matrix, and each segment's first. A condition sits by its node, to keep the band. */
  private readonly conditionRows: number[] = [];
  private readonly segmentRows: number[] = [];

  constructor(
    private readonly system: ForcedSystem,
    readonly times: Float64Array,
    readonly conditions: Condition[],
  ) {
    const { dimension } = system;
    this.lu = new LU(times.length * dimension, 2 * dimension - 1, dimension);
    for (let node = 0, row = 0; node < times.length; node++, row += dimension) {
      conditions.forEach((each, k) => each.node === node && (this.conditionRows[k] = row++));
      this.segmentRows.push(row);
    }
  }

  valuesOf(path: Float64Array): number[] {
    const { dimension } = this.system;
    return this.conditions.map(({ node, row }) => dot(row, path.subarray(node * dimension)));
  }

  /** Newton's method with the segments' own derivatives. */
  solve(guess: Float64Array, values: number[]): Float64Array | undefined {
    this.history = [];
    let latest = NaN;
    const residual = (path: Float64Array, out: Float64Array) => {
      this.residual(path, values, out);
      latest = norm(out);
    };
    // Newton's method factors where it last took the residual, so the gradients are at hand.
    const factor = () => (this.history.push(latest), this.factor((i) => this.shots.gradients[i]));
    const { outcome, x } = newton(residual, guess, {
      jacobian: { factor, solve: (b) => this.lu.solve(b) },
      tolerance: 1e-5,
      scale: this.system.scale,
      maxIterations: 15,
      // Shorter steps get nowhere in so few iterations, and where no solution exists they would take most of a run.
      leastDamping: 0.01,
    });
    this.history.push(latest);
    return outcome === 'converged' ? x : undefined;
  }

  /** Moves a solution to other values of its conditions, in shorter strides where Newton's method fails. */
  reach(start: Float64Array, values: number[]): Float64Array | undefined {
    const from = this.valuesOf(start);
    return byStrides(start, (path, share) =>
      this.solve(
        path,
        values.map((value, k) => from[k] + share * (value - from[k])),
      ),
    );
  }

  /** The paper's iteration, with one matrix for every segment's derivative. It gives its last path and whether that converged. */
  iterate(guess: Float64Array, values: number[], gradient: Float64Array, most = MOST_FROZEN_ITERATIONS) {
    const [path, step] = [guess.slice(), guess.slice()];
    const { scale } = this.system;
    this.history = [];
    this.factor(() => gradient);
    for (let count = 0, update = Infinity; count < most; count++) {
      this.residual(path, values, step);
      this.history.push(norm(step));
      if (!Number.isFinite(norm(step))) break;
      if (norm(step) < 1e-6 * scale && update < 1e-5 * scale) return { path, converged: true };
      update = norm(this.lu.solve(step));
      addScaled(path, -1, step);
    }
    return { path, converged: false };
  }

  private residual(path: Float64Array, values: number[], out: Float64Array): void {
    const { times, system } = this;
    const { dimension } = system;
    this.shots = system.shoot(rowsOf(path.subarray(0, -dimension), dimension), times, times.subarray(1));
    this.shots.ends.forEach((end, i) => {
      for (let c = 0; c < dimension; c++)
        out[this.segmentRows[i] + c] = end[c] - path[(i + 1) * dimension + c];
    });
    this.valuesOf(path).forEach((value, k) => (out[this.conditionRows[k]] = value - values[k]));
  }

  private factor(gradientOf: (segment: number) => Float64Array) {
    const { lu } = this;
    const { dimension } = this.system;
    lu.clear();
    for (let i = 0; i + 1 < this.times.length; i++) {
      const gradient = gradientOf(i);
      for (let c = 0; c < dimension; c++) {
        const row = this.segmentRows[i] + c;
        for (let j = 0; j < dimension; j++) lu.add(row, i * dimension + j, gradient[c * dimension + j]);
        lu.add(row, (i + 1) * dimension + c, -1);
      }
    }
    this.conditions.forEach(({ node, row }, k) =>
      row.forEach((entry, j) => lu.add(this.conditionRows[k], node * dimension + j, entry)),
    );
    return lu.factor();
  }
}

/** Takes a solution from share 0 of a homotopy to share 1, halving the stride after each failure. */
export function byStrides<Solution>(
  start: Solution,
  solveAt: (nearby: Solution, share: number) => Solution | undefined,
): Solution | undefined {
  let [solution, share] = [start, 0];
  for (let stride = 1; share < 1;) {
    const next = solveAt(solution, Math.min(1, share + stride));
    if (next) [solution, share] = [next, share + stride];
    else if ((stride /= 2) < SHORTEST_STRIDE) return undefined;
  }
  return solution;
}
