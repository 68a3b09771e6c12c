/**
 * The same Poisson equation in the weak form ∫ ∇φ · ∇f r³ = ∫ w f r³, on quintic B-splines in the mesh's indices
 * (Luo and Hou 2014). The matrix is Kz ⊗ Mr + Mz ⊗ Kr, so the eigenvectors of Kz v = λ Mz v separate it.
 */
import { BSplineBasis } from '../../../numerics/b-spline';
import { Cholesky } from '../../../numerics/cholesky';
import { multiply, rowsOf, transpose } from '../../../numerics/matrix';
import { gaussLegendre } from '../../../numerics/quadrature';
import { generalisedEigen } from '../../../numerics/symmetric-eigen';
import { addScaled, maxNorm } from '../../../numerics/vector';
import type { Axis } from './axis';
import { eigensolverFor, RADIAL_ENDS, streamEnds, type Mesh, type Separation } from './separation';
import { fold, freeNodes, interpolation, type Ends } from './stencil';

const DEGREE = 5;

/** The basis functions that are not zero at a point, with their derivatives by the index. */
type Active = { unknown: number; value: number; slope: number }[];

function uniformSplines(last: number): (index: number) => Active {
  const knots = Float64Array.from({ length: last + 1 + 2 * DEGREE }, (_, k) => k - DEGREE);
  const basis = new BSplineBasis(knots, DEGREE);
  return (index) => {
    const first = basis.evaluate(index, 1);
    // Each is numbered by the node at its centre.
    return Array.from(basis.values[0], (value, k) => ({
      unknown: first + k - 2,
      value,
      slope: basis.values[1][k],
    }));
  };
}

function assemble(
  axis: Axis,
  ends: Ends,
  size: number,
  active: (index: number) => Active,
  weightAt: (x: number) => number,
) {
  const { last } = axis;
  const rule = gaussLegendre(6, 0, 1);
  const [mass, stiffness] = [0, 1].map(() => new Float64Array(size * size));
  /** The integrals of each basis function with the interpolant of nodal values. */
  const load = rowsOf(new Float64Array(size * (last + 1)), last + 1);
  const points = Array.from({ length: 6 * last }, (_, k) => {
    const index = Math.floor(k / 6) + rule.nodes[k % 6];
    const { x, slope } = axis.at(index);
    const weight = rule.weights[k % 6] * slope * weightAt(x);
    const functions = active(index);
    const terms = interpolation(ends, last, index);
    for (const p of functions) {
      for (const q of functions) {
        mass[p.unknown * size + q.unknown] += weight * (p.value * q.value);
        stiffness[p.unknown * size + q.unknown] += (weight * (p.slope * q.slope)) / slope ** 2;
      }
      for (const [node, share] of terms) load[p.unknown][node] += weight * p.value * share;
    }
    return { x, weight, functions };
  });
  const nodal = rowsOf(new Float64Array(size * (last + 1)), last + 1);
  for (let node = 0; node <= last; node++)
    for (const { unknown, value } of active(node)) nodal[unknown][node] += value;
  return { size, mass, stiffness, load, nodal, points };
}

/** Even about the axis, and times 1 - ρ² to vanish on the wall. */
function radialSpace(axis: Axis) {
  const { last } = axis;
  const splines = uniformSplines(last);
  const active = (index: number) => {
    const s = index / last;
    return splines(index).map(({ unknown, value, slope }) => ({
      unknown: Math.min(unknown, 2 * last - unknown) + 2,
      value: s * (2 - s) * value,
      slope: s * (2 - s) * slope + ((2 - 2 * s) / last) * value,
    }));
  };
  return assemble(axis, RADIAL_ENDS, last + 3, active, (x) => (axis.x[last] - x) ** 3);
}

function axialSpace(axis: Axis, periodic: boolean) {
  const { last } = axis;
  const ends = streamEnds(periodic);
  const free = freeNodes(ends, last);
  const splines = uniformSplines(last);
  const active = (index: number) =>
    splines(index).flatMap(({ unknown, value, slope }) =>
      fold(ends, last, unknown)
        .filter(([node]) => node >= free[0] && node < last)
        .map(([node, sign]) => ({ unknown: node - free[0], value: sign * value, slope: sign * slope })),
    );
  return assemble(axis, ends, free.length, active, () => 1);
}

/** A row without the zeros at its ends. */
function band(row: Float64Array) {
  const first = Math.max(0, row.findIndex(Boolean));
  return { first, weights: row.slice(first, row.findLastIndex(Boolean) + 1) };
}

/** Σ shares[k] rows[k] */
function mixture(shares: Float64Array, rows: ReturnType<typeof band>[], out: Float64Array): Float64Array {
  out.fill(0);
  for (let k = 0; k < rows.length; k++) {
    const { first, weights } = rows[k];
    for (let m = 0; m < weights.length; m++) out[first + m] += shares[k] * weights[m];
  }
  return out;
}

export interface SplineSeparation extends Separation {
  /**
   * Solves for w given at any point, as a function of the distance from the wall and z. Gives φ at the nodes, and the
   * backward error max |A c - b| / max (|A| |c| + |b|) of the linear system.
   */
  solveFunction(w: (x: number, z: number) => number): { stream: Float64Array; backwardError: number };
}

export function splineSeparation(mesh: Mesh): SplineSeparation {
  const [radial, axial] = [radialSpace(mesh.radial), axialSpace(mesh.axial, mesh.periodic)];
  const { size } = radial;
  const { values, vectors } = generalisedEigen(
    axial.stiffness,
    axial.mass,
    axial.size,
    eigensolverFor(mesh.axial),
  )!;
  const systems = Array.from(values, (value) => {
    const system = new Cholesky(size, DEGREE);
    for (let p = 0; p < size; p++) {
      for (let q = Math.max(0, p - DEGREE); q <= p; q++)
        system.add(p, q, radial.stiffness[p * size + q] + value * radial.mass[p * size + q]);
    }
    system.factor();
    return system;
  });
  const inModes = (rows: Float64Array[]) => {
    const bands = rows.map(band);
    return vectors.map((vector) => mixture(vector, bands, new Float64Array(mesh.axial.last + 1)));
  };
  const [analysis, shapes] = [axial.load, axial.nodal].map(inModes);
  const [loads, nodal] = [radial.load, radial.nodal].map((rows) => rows.map(band));
  const coefficients = new Float64Array(size);

  return {
    values,
    analysis,
    shapes,
    solveModes(lines) {
      systems.forEach((system, mode) => {
        const line = lines[mode];
        for (let p = 0; p < size; p++) {
          const { first, weights } = loads[p];
          let sum = 0;
          for (let m = 0; m < weights.length; m++) sum += weights[m] * line[first + m];
          coefficients[p] = sum;
        }
        mixture(system.solve(coefficients), nodal, line);
      });
    },
    solveFunction(w) {
      const load = new Float64Array(axial.size * size);
      const loadRows = rowsOf(load, size);
      for (const along of axial.points) {
        coefficients.fill(0);
        for (const { x, weight, functions } of radial.points) {
          const share = weight * w(x, along.x);
          for (const { unknown, value } of functions) coefficients[unknown] += share * value;
        }
        for (const { unknown, value } of along.functions)
          addScaled(loadRows[unknown], along.weight * value, coefficients);
      }
      const flat = (rows: Float64Array[]) => Float64Array.from(rows.flatMap((row) => [...row]));
      const product = (a: Float64Array, b: Float64Array, inner: number) =>
        multiply(a, b, a.length / inner, inner, b.length / inner);
      const amplitudes = product(flat(vectors), load, axial.size);
      rowsOf(amplitudes, size).forEach((row, mode) => systems[mode].solve(row));
      const solution = product(transpose(flat(vectors), axial.size, axial.size), amplitudes, axial.size);
      const applied = (entry: (value: number) => number) => {
        const term = (z: Float64Array, r: Float64Array) =>
          product(product(z.map(entry), solution.map(entry), axial.size), r.map(entry), size);
        return addScaled(term(axial.stiffness, radial.mass), 1, term(axial.mass, radial.stiffness));
      };
      const lines = product(transpose(flat(shapes), axial.size, mesh.axial.last + 1), amplitudes, axial.size);
      return {
        stream: product(lines, flat(radial.nodal), size),
        backwardError:
          maxNorm(addScaled(applied(Number), -1, load)) /
          (maxNorm(addScaled(applied(Math.abs), 1, load.map(Math.abs))) || 1),
      };
    },
  };
}
