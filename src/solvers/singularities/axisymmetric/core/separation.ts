/** The Poisson equation -(φ_rr + 3 φ_r / r + φ_zz) = w by differences: modes in z, and a banded system in r for each. */
import { BandBatch } from '../../../numerics/band-batch';
import { LU } from '../../../numerics/lu';
import { jacobiEigen, symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { Axis } from './axis';
import { FIRST, folded, freeNodes, GHOSTS, SECOND, type Ends } from './stencil';

/** A mesh of the meridian plane. The radial coordinate is the distance from the wall, which keeps its digits there. */
export interface Mesh {
  radial: Axis;
  axial: Axis;
  /** Otherwise φ is odd about both ends in z. */
  periodic: boolean;
}

export const RADIAL_ENDS: Ends = [{ degree: 6 }, 'even'];

export const streamEnds = (periodic: boolean): Ends => (periodic ? 'periodic' : ['odd', 'odd']);

export const radiusAt = ({ x, last }: Axis, i: number) => x[last] - x[i];

/** The eigenfunctions of -d²/dz². */
export interface Modes {
  values: Float64Array;
  /** For each mode, the weights of the nodes in its amplitude. */
  analysis: Float64Array[];
  /** For each mode, its values at the nodes. */
  shapes: Float64Array[];
}

export interface Separation extends Modes {
  /** Overwrites each mode's amplitude in w, at each radial node, with its amplitude in φ. */
  solveModes(lines: Float64Array[]): void;
}

/** Householder's method errs by rounding times the largest eigenvalue, which swamps the small ones on a graded mesh. */
export const eigensolverFor = ({ x, slope, last }: Axis) =>
  Math.min(...slope) < 2e-5 * (x[last] - x[0]) ? jacobiEigen : symmetricEigen;

const STAGGERED = [-9, 125, -2250, 2250, -125, 9].map((weight) => weight / 1920);

/** The operator is Gᵀ diag(1 / z') G for the staggered difference G, made symmetric by the weights √z'. */
export function differenceModes(axis: Axis, periodic: boolean): Modes {
  const { last, slope } = axis;
  const ends = streamEnds(periodic);
  const free = freeNodes(ends, last);
  const size = free.length;
  const root = slope.map(Math.sqrt);
  const matrix = new Float64Array(size * size);
  for (let cell = 0; cell < last; cell++) {
    const terms = folded(ends, last, cell - 2, STAGGERED).filter(([node]) => node >= free[0] && node < last);
    const spacing = axis.at(cell + 0.5).slope;
    for (const [p, first] of terms) {
      for (const [q, second] of terms)
        matrix[(p - free[0]) * size + q - free[0]] += (first * second) / (spacing * (root[p] * root[q]));
    }
  }
  const { values, vectors } = eigensolverFor(axis)(matrix, size);
  const spread = (vector: Float64Array, power: 1 | -1) => {
    const line = new Float64Array(last + 1);
    for (const node of free) line[node] = vector[node - free[0]] * (power > 0 ? root[node] : 1 / root[node]);
    if (periodic && power < 0) line[last] = line[0];
    return line;
  };
  return {
    values,
    analysis: vectors.map((vector) => spread(vector, 1)),
    shapes: vectors.map((vector) => spread(vector, -1)),
  };
}

export function differenceSeparation({ radial, axial, periodic }: Mesh): Separation {
  const { last, slope, bend } = radial;
  const modes = differenceModes(axial, periodic);
  // -(d_rr + 3 d_r / r) times the square of the spacing, on the nodes off the wall.
  const operator = new LU(last, GHOSTS, 5);
  for (let i = 1; i <= last; i++) {
    const drift = bend[i] / slope[i] + (3 * slope[i]) / radiusAt(radial, i);
    const weights = SECOND.map((second, k) => (i === last ? -4 * second : drift * FIRST[k] - second));
    for (const [node, weight] of folded(RADIAL_ENDS, last, i - GHOSTS, weights))
      if (node > 0) operator.add(i - 1, node - 1, weight);
  }
  const squares = slope.map((spacing) => spacing * spacing);
  const systems = Array.from(modes.values, (value) => {
    const system = new LU(last, GHOSTS, 5);
    system.entries.set(operator.entries);
    for (let i = 1; i <= last; i++) system.add(i - 1, i - 1, value * squares[i]);
    system.factor();
    return system;
  });
  const batch = new BandBatch(systems);
  return {
    ...modes,
    solveModes(lines) {
      for (const line of lines) {
        line[0] = 0;
        for (let i = 1; i <= last; i++) line[i] *= squares[i];
      }
      batch.solve(lines, 1);
    },
  };
}
