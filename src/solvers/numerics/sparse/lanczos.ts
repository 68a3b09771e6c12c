import type { Random } from '../random';
import { symmetricEigen } from '../symmetric-eigen';
import type { SparseMatrix } from './matrix';
import { Subspace } from './subspace';

export interface RitzPair {
  value: number;
  vector: Float64Array;
}

/** The operator x -> solve(M x), which is symmetric in the inner product of M. */
export interface ShiftInverted {
  mass: SparseMatrix;
  solve(b: Float64Array): unknown;
}

const MAX_RESTARTS = 200;
const STEPS_BETWEEN_TESTS = 4;

/**
 * The largest `count` eigenpairs that one random start reveals, M-orthogonal to `known`, by thick-restart Lanczos
 * (Wu and Simon 2000) with full reorthogonalisation. Undefined if they do not converge.
 */
export function lanczos(
  { mass, solve }: ShiftInverted,
  count: number,
  known: Float64Array[],
  random: Random,
  tolerance: number,
): RitzPair[] | undefined {
  const room = mass.size - known.length;
  const capacity = Math.min(room, 2 * count + 40);
  const projected = new Float64Array(capacity * capacity);
  const space = new Subspace(mass, 3 + known.length + capacity);
  const [weighted, combination, ...slots] = space.vectors;
  known.forEach((vector, k) => slots[k].set(vector));
  const free = slots.slice(known.length);
  let size = 0;

  /** Makes x a unit vector at right angles to all others, leaves M x in `weighted`, and returns its length before. */
  const orthonormalise = (x: Float64Array): number => {
    const others = slots.slice(0, known.length + size);
    space.weigh(x, weighted);
    for (let pass = 0; pass < 3; pass++) {
      const overlaps = space.dots(weighted, [...others, x]);
      space.add(
        x,
        others,
        overlaps.map((overlap) => -overlap),
      );
      space.weigh(x, weighted);
      const [after] = space.dots(weighted, [x]);
      if (!(after > overlaps[others.length] / 2)) continue;
      for (const vector of [x, weighted]) space.scale(vector, 1 / Math.sqrt(after));
      return Math.sqrt(after);
    }
    return 0;
  };

  let coupling = 0;
  for (let restarts = 0; restarts <= MAX_RESTARTS;) {
    if (coupling === 0) {
      randomise(free[size], random);
      if (orthonormalise(free[size]) === 0) return undefined;
    }
    const last = size++;
    const [basis, next] = [free.slice(0, size), free[size]];
    const row = projected.subarray(last * capacity, last * capacity + size);
    next.set(weighted);
    solve(next);
    const coupled = [...row.keys()].filter((i) => i < last && row[i] !== 0);
    space.add(
      next,
      coupled.map((i) => basis[i]),
      coupled.map((i) => -row[i]),
    );
    [row[last]] = space.dots(weighted, [next]);
    space.add(next, [basis[last]], [-row[last]]);
    coupling = size === room ? 0 : orthonormalise(next);
    if (size < capacity) {
      projected[size * capacity + last] = coupling;
      if (size < 2 * count || size % STEPS_BETWEEN_TESTS !== 0) continue;
    }

    const square = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) square[i * size + j] = square[j * size + i] = projected[i * capacity + j];
    const { values, vectors } = symmetricEigen(square, size);
    values.reverse();
    vectors.reverse();
    const ritzVectors = (kept: number) =>
      vectors.slice(0, kept).map((weights) => {
        space.add(combination.fill(0), basis, weights);
        return combination.slice();
      });
    if (
      vectors
        .slice(0, count)
        .every((weights, k) => Math.abs(coupling * weights[last]) <= tolerance * values[k])
    ) {
      return ritzVectors(count).map((vector, k) => ({ value: values[k], vector }));
    }
    if (size < capacity) continue;
    if (size === room) return undefined;
    restarts++;
    const kept = count + Math.floor((capacity - count) / 3);
    [...ritzVectors(kept), next].forEach((vector, k) => free[k].set(vector));
    size = kept;
    projected.fill(0);
    for (let k = 0; k < kept; k++) {
      projected[k * capacity + k] = values[k];
      projected[kept * capacity + k] = coupling * vectors[k][last];
    }
  }
  return undefined;
}

function randomise(x: Float64Array, random: Random): void {
  for (let i = 0; i < x.length; i++) x[i] = random.uniform(-1, 1);
}
