/** The dynamic Laplacian in linear finite elements, summed over meshes of the same particles. */
import { InputError } from '../../../shared/errors';
import { lowestEigenpairs } from '../../numerics/sparse/eigenpairs';
import { SparseBuilder } from '../../numerics/sparse/matrix';
import { findSupernodes } from '../../numerics/sparse/supernodes';
import { argMax, sum } from '../../numerics/vector';
import type { Context } from '../../study/runtime';
import { rimOf, type Mesh } from './mesh';
import { ADVICE, type Boundary } from './options';

export interface Modes {
  /** From 0 downward. */
  values: number[];
  /** By particle, with the largest magnitude +1. NaN outside the domain. */
  vectors: Float64Array[];
  /** The first mode that is not constant. */
  leading: number;
}

/** The bytes already reserved for factors, since one study solves many windows in turn. */
const reserved = new WeakMap<Context, number>();

/**
 * With e_k the side opposite corner k of a triangle of area S, the stiffness gains e_k . e_l / 4S, and the mass S/6 on
 * the diagonal and S/12 off it. Both are kept by edge, in one linked list a particle.
 */
export class DynamicLaplacian {
  private readonly head: Int32Array;
  private readonly edges = {
    next: [] as number[],
    end: [] as number[],
    stiffness: [] as number[],
    mass: [] as number[],
  };
  /** 0 for a particle in no mesh so far, 1 for a free one and 2 for one on the rim. */
  private readonly kinds: Uint8Array;
  private readonly areas: number[] = [];

  constructor(
    particles: number,
    private readonly boundary: Boundary,
  ) {
    this.head = new Int32Array(particles).fill(-1);
    this.kinds = new Uint8Array(particles);
  }

  /** The first mesh that holds a particle decides whether it is on the boundary, so start at the reference time. */
  add(mesh: Mesh): void {
    const { head, kinds } = this;
    const { next, end, stiffness, mass } = this.edges;
    const { triangles, sides, areas } = mesh;
    let rim: Uint8Array | undefined;
    for (let corner = 0; corner < triangles.length; corner++) {
      const id = triangles[corner];
      if (kinds[id] === 0) kinds[id] = this.boundary === 'dirichlet' ? 1 + (rim ??= rimOf(mesh))[id] : 1;
      const t = (corner / 3) | 0,
        k = 3 * t + ((corner + 1) % 3),
        l = 3 * t + ((corner + 2) % 3);
      const low = Math.min(triangles[k], triangles[l]),
        high = Math.max(triangles[k], triangles[l]);
      let edge = head[low];
      while (edge >= 0 && end[edge] !== high) edge = next[edge];
      if (edge < 0) {
        next.push(head[low]);
        head[low] = edge = end.push(high) - 1;
        stiffness.push(0);
        mass.push(0);
      }
      stiffness[edge] += (sides[corner] - sides[k] - sides[l]) / (8 * areas[t]);
      mass[edge] += areas[t] / 12;
    }
    this.areas.push(sum(areas));
  }

  /** The most that a mesh's area differs from that of the first, as a share of it. */
  get areaChange(): number {
    return this.areas.reduce((most, area) => Math.max(most, Math.abs(area / this.areas[0] - 1)), 0);
  }

  /** Solves -D u = λ M u for the `count` eigenvalues nearest 0. */
  async solve(count: number, context: Context): Promise<Modes> {
    const { kinds, boundary } = this;
    if (boundary === 'dirichlet' && kinds.includes(1) && !kinds.includes(2))
      throw new InputError('This domain has no boundary. Give a "region", or set boundary: \'neumann\'.');
    let size = 0;
    const rows = Int32Array.from(kinds, (kind) => (kind === 1 ? size++ : -1));
    if (size < count) {
      throw new InputError(
        `The meshes have ${size} free particles, too few for ${count} eigenpair${count > 1 ? 's' : ''}. Use more particles, a wider "region" or a larger "maxEdge".`,
      );
    }
    const [stiffness, mass] = [this.matrix(rows, size, 'stiffness'), this.matrix(rows, size, 'mass')];
    const pattern = findSupernodes(stiffness);
    const more =
      8 * (pattern.firstEntry[pattern.count] + size * (4 * count + 60)) - (reserved.get(context) ?? 0);
    if (more > 0) {
      await context.reserve(more, ADVICE);
      reserved.set(context, more + (reserved.get(context) ?? 0));
    }
    const { outcome, vectors } = lowestEigenpairs(stiffness, mass, count, { pattern });
    if (outcome !== 'converged')
      throw new InputError(
        `The eigensolver failed (${outcome}). Particles may have merged: shorten the window, or set "maxEdge".`,
      );
    const values = vectors.map((vector) => this.energy(rows, vector));
    const leading = boundary === 'neumann' ? 1 : 0;
    if (leading && values[1] < (1e-8 / sum(this.areas)) * this.areas.length)
      context.warn(
        'The mesh falls into separate pieces, each with an eigenvalue of 0, so the leading mode only tells them apart.',
      );
    return {
      values: values.map((value) => -value),
      vectors: vectors.map((vector) => {
        const peak = vector[argMax(vector.map(Math.abs))];
        return Float64Array.from(rows, (row, id) => (row >= 0 ? vector[row] / peak : kinds[id] ? 0 : NaN));
      }),
      leading,
    };
  }

  /** uᵀ D u as a sum over differences along edges, which loses no digits to the stiff edges between merging particles. */
  private energy(rows: Int32Array, vector: Float64Array): number {
    const { next, end, stiffness } = this.edges;
    const at = (id: number) => (rows[id] < 0 ? 0 : vector[rows[id]]);
    let total = 0;
    this.head.forEach((first, id) => {
      for (let edge = first; edge >= 0; edge = next[edge])
        total -= stiffness[edge] * (at(id) - at(end[edge])) ** 2;
    });
    return total;
  }

  /** A row of the stiffness sums to 0, and the mass's diagonal equals the sum of the rest of its row. */
  private matrix(rows: Int32Array, size: number, which: 'stiffness' | 'mass') {
    const { next, end, [which]: entries } = this.edges;
    const builder = new SparseBuilder(size);
    const totals = new Float64Array(rows.length);
    this.head.forEach((first, id) => {
      for (let edge = first; edge >= 0; edge = next[edge]) {
        totals[id] += entries[edge];
        totals[end[edge]] += entries[edge];
        if (rows[id] < 0 || rows[end[edge]] < 0) continue;
        builder.add(rows[id], rows[end[edge]], entries[edge]);
        builder.add(rows[end[edge]], rows[id], entries[edge]);
      }
    });
    rows.forEach((row, id) => row >= 0 && builder.add(row, row, which === 'mass' ? totals[id] : -totals[id]));
    return builder.build();
  }
}

export function warnOfAreaChange(change: number, context: Context): void {
  if (change <= 0.15) return;
  context.warn(
    'The mesh\'s area changes by more than 15 % within a window. The flow may not keep area, the mesh may bridge folds of the domain, or filaments may be finer than the particles\' spacing. The eigenvalue is then only a rough guide: use more particles, a shorter window, a tighter domain or "maxEdge".',
  );
}

/** The mesh at the reference time first, and then those ever further from it. */
export function outwardFrom(reference: number, first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, k) => first + k).sort(
    (a, b) => Math.abs(a - reference) - Math.abs(b - reference),
  );
}
