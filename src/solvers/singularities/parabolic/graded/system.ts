import { Cholesky } from '../../../numerics/cholesky';
import type { LU } from '../../../numerics/lu';
import type { Mesh } from './mesh';
import { Stiffness } from './stiffness';

/** The share of its neighbour's weight that a node gets where the weight vanishes, as at the centre of a ball. */
const TOKEN_WEIGHT = 1e-9;

/**
 * The Galerkin equations with nodal quadrature, W_i m_i dU_i/dt = -(K U)_i + W_i R_i + (the flux at an end), for the
 * nodes whose value is not given. In several dimensions every integral carries the factor x^(dimension - 1).
 */
export class ElementSystem {
  /** The unknowns are the nodes from `first` on. */
  readonly first: number;
  readonly count: number;
  readonly weights: Float64Array;
  /** W m, for the unknowns. */
  readonly inertia: Float64Array;
  private readonly stiffness: Stiffness;
  private readonly areas: number[];
  private readonly full: Float64Array;
  private diffusion?: Float64Array;
  private cholesky?: { matrix: Cholesky; stiffness: Float64Array };

  constructor(readonly mesh: Mesh) {
    const { problem, element, cells, x } = mesh;
    const { degree, slopes } = element;
    const order = degree + 1;
    const area = (at: number) => at ** (problem.dimension - 1);
    this.areas = problem.domain.map(area);
    this.first = problem.ends[0].value ? 1 : 0;
    this.count = x.length - this.first - (problem.ends[1].value ? 1 : 0);
    [this.weights, this.full] = [0, 1].map(() => new Float64Array(x.length));
    const stiffness = new Float64Array(cells.length * order * order);
    cells.forEach(({ share }, k) => {
      const width = share * problem.length;
      for (let q = 0; q < order; q++) {
        const weight = element.weights[q] * area(x[k * degree + q]);
        const slope = slopes[q];
        this.weights[k * degree + q] += weight * width;
        for (let i = 0, entry = k * order * order; i < order; i++) {
          for (let j = 0; j < order; j++) stiffness[entry++] += (weight / width) * slope[i] * slope[j];
        }
      }
    });
    this.stiffness = new Stiffness(stiffness, degree);
    this.weights[0] ||= TOKEN_WEIGHT * this.weights[1];
    const inertia = this.weights.map((weight, i) => weight * problem.mass(x[i]));
    inertia[0] ||= TOKEN_WEIGHT * inertia[1];
    inertia[x.length - 1] ||= TOKEN_WEIGHT * inertia[x.length - 2];
    this.inertia = this.unknowns(inertia);
  }

  unknowns(u: Float64Array): Float64Array {
    return u.subarray(this.first, this.first + this.count);
  }

  /** The values at all nodes, in storage that the next call overwrites. */
  withEnds(t: number, y: Float64Array): Float64Array {
    const { full } = this;
    const [left, right] = this.mesh.problem.ends;
    full.set(y, this.first);
    if (left.value) full[0] = left.value(t);
    if (right.value) full[full.length - 1] = right.value(t);
    return full;
  }

  /** The right-hand side. It is NaN beyond the quenching level, so that no step can cross it. */
  evaluate(t: number, y: Float64Array, result: Float64Array): void {
    const { weights, first, count } = this;
    const { problem, x } = this.mesh;
    const u = this.withEnds(t, y);
    const reaction = problem.reaction.over(x, t, u);
    const diffusion = this.stiffness.times(u);
    for (let i = first; i < first + count; i++) result[i - first] = weights[i] * reaction[i] - diffusion[i];
    for (let side = 0; side < 2; side++) {
      const { flux } = problem.ends[side];
      const i = side * (u.length - 1);
      if (flux && !flux.isZero) result[i - first] += this.areas[side] * flux.at(x[i], t, u[i]);
    }
    const { quenchAt, side } = problem;
    if (quenchAt === undefined) return;
    for (let i = 0; i < u.length; i++) if (side * (quenchAt - u[i]) <= 0) result[0] = NaN;
  }

  /** Adds sign K, and gives a copy of the sum. */
  private addStiffness(matrix: LU | Cholesky, sign: number): Float64Array {
    const { degree } = this.mesh.element;
    const { entries } = this.stiffness;
    for (let k = 0, entry = 0; k < this.mesh.cells.length; k++) {
      const start = k * degree - this.first;
      for (let i = start; i <= start + degree; i++) {
        for (let j = start; j <= start + degree; j++, entry++) {
          if (Math.min(i, j) >= 0 && Math.max(i, j) < this.count) matrix.add(i, j, sign * entries[entry]);
        }
      }
    }
    return matrix.entries.slice();
  }

  private addSlopes(matrix: LU | Cholesky, sign: number, t: number, y: Float64Array): void {
    const { problem, x } = this.mesh;
    const u = this.withEnds(t, y);
    const slopes = problem.reaction.over(x, t, u, 1);
    const add = (i: number, slope: number) => {
      if (Number.isFinite(slope))
        matrix.entries[matrix.index(i - this.first, i - this.first)] += sign * slope;
    };
    if (!problem.reaction.isZero)
      for (let i = this.first; i < this.first + this.count; i++) add(i, this.weights[i] * slopes[i]);
    problem.ends.forEach(({ flux }, side) => {
      const i = side * (u.length - 1);
      if (flux) add(i, this.areas[side] * flux.slopeAt(x[i], t, u[i]));
    });
  }

  jacobian(t: number, y: Float64Array, matrix: LU): void {
    if (this.diffusion) matrix.entries.set(this.diffusion);
    else this.diffusion = this.addStiffness(matrix, -1);
    this.addSlopes(matrix, 1, t, y);
  }

  /**
   * The factors of K + shift W m, less the slopes of the sources if a state is given. They exist only if that is
   * positive definite, that is, if every disturbance grows more slowly than exp(shift t).
   */
  factorShifted(shift: number, state?: { t: number; y: Float64Array }): Cholesky | undefined {
    if (!this.cholesky) {
      const matrix = new Cholesky(this.count, this.mesh.element.degree);
      this.cholesky = { matrix, stiffness: this.addStiffness(matrix, 1) };
    }
    const { matrix, stiffness } = this.cholesky;
    matrix.entries.set(stiffness);
    if (state) this.addSlopes(matrix, -1, state.t, state.y);
    this.inertia.forEach((inertia, i) => matrix.add(i, i, shift * inertia));
    return matrix.factor() === 'factored' ? matrix : undefined;
  }
}
