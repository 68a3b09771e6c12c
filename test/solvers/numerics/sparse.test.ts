import { expect, test } from 'vitest';
import { lowestEigenpairs } from '../../../src/solvers/numerics/sparse/eigenpairs';
import { SparseLDL } from '../../../src/solvers/numerics/sparse/ldl';
import { SparseBuilder, sparseMultiply, sparseSum } from '../../../src/solvers/numerics/sparse/matrix';
import { findSupernodes } from '../../../src/solvers/numerics/sparse/supernodes';
import { generalisedEigen } from '../../../src/solvers/numerics/symmetric-eigen';
import { dot } from '../../../src/solvers/numerics/vector';
import { forSizes, gap, gaussians } from './samples';

/** The Laplacian of a graph with edges [i, j, weight], plus `diagonal`. */
function laplacian(size, edges, diagonal = 0) {
  const builder = new SparseBuilder(size);
  for (let i = 0; diagonal && i < size; i++) builder.add(i, i, diagonal);
  for (const [i, j, weight = 1] of edges)
    for (const p of [i, j])
      for (const q of [i, j]) if (i !== j) builder.add(p, q, p === q ? weight : -weight);
  return builder.build();
}
const range = (n) => Array.from({ length: n }, (_, i) => i);
const randomEdges = (n, count, random) =>
  range(count).map(() => [random.integer(n), random.integer(n), random.uniform(0.1, 1)]);
const torus = (n) =>
  laplacian(
    n * n,
    range(n * n).flatMap((k) => [
      [k, (k + n) % (n * n)],
      [k, k - (k % n) + ((k + 1) % n)],
    ]),
  );
const dense = (a) =>
  range(a.size).flatMap((j) => [
    ...sparseMultiply(
      a,
      range(a.size).map((i) => +(i === j)),
    ),
  ]);

test('LDL solves on random graphs, from disconnected to dense', () => {
  forSizes(
    1,
    150,
    (n, random) => {
      const a = laplacian(n, randomEdges(n, random.integer(n * [1, 3, 20][random.integer(3)]), random), 0.5);
      const [ldl, b] = [new SparseLDL(a), gaussians(random, n)];
      expect(ldl.factor()).toBe('factored');
      expect(gap(sparseMultiply(a, ldl.solve(b.slice())), b)).toBeLessThan(1e-12);
    },
    200,
  );
});

test('LDL counts negative eigenvalues, and reports a zero pivot or NaN', () => {
  const n = 20;
  const shifted = sparseSum(torus(n), -1.3, laplacian(n * n, [], 1));
  const wave = (k) => 2 - 2 * Math.cos((2 * Math.PI * k) / n);
  const ldl = new SparseLDL(shifted);
  expect(ldl.factor(shifted.values.map(() => 0))).toBe('singular');
  expect(ldl.factor(shifted.values.with(0, NaN))).toBe('singular');
  expect(ldl.factor()).toBe('factored');
  expect(ldl.negativeCount()).toBe(
    range(n * n).filter((k) => wave(k % n) + wave(Math.floor(k / n)) < 1.3).length,
  );
});

test('a factor beyond what WebAssembly can address is refused by name', () => {
  const pattern = findSupernodes(torus(4));
  pattern.firstEntry[pattern.count] = 2 ** 29;
  expect(() => new SparseLDL(torus(4), pattern)).toThrow(/sparse factor would need more than 4 GiB/);
});

test('a tight cluster of eigenvalues, which outlasts one basis, is resolved', () => {
  const builder = new SparseBuilder(301);
  for (const k of range(301)) builder.add(k, k, 1 + k / 1000);
  const { values } = lowestEigenpairs(builder.build(), laplacian(301, [], 1), 3);
  expect(gap(values, [1, 1.001, 1.002])).toBeLessThan(1e-13);
});

test('the ordering leaves far less fill than a band', () => {
  expect(findSupernodes(torus(60)).firstEntry.at(-1)).toBeLessThan((3600 * 120) / 3);
});

test('one triangle alone is refused', () => {
  const builder = new SparseBuilder(2);
  builder.add(1, 0, 1);
  expect(() => new SparseLDL(builder.build())).toThrow(/both triangles/);
});

test('every copy of the four- and eightfold eigenvalues of a torus is found', () => {
  const n = 40;
  const wave = (k) => 2 - 2 * Math.cos((2 * Math.PI * k) / n);
  const exact = Float64Array.from(range(n * n), (k) => wave(k % n) + wave(Math.floor(k / n))).sort();
  for (const count of [1, 5, 11, 22]) {
    const { values, vectors, residuals } = lowestEigenpairs(torus(n), laplacian(n * n, [], 1), count);
    expect(gap(values, exact.slice(0, count))).toBeLessThan(1e-13);
    expect(Math.max(...residuals)).toBeLessThan(1e-8);
    vectors.forEach((x, k) =>
      expect(
        gap(
          vectors.map((y) => dot(x, y)),
          range(count).map((j) => +(j === k)),
        ),
      ).toBeLessThan(1e-12),
    );
  }
});

test('eigenvalues match the dense solver, with many null vectors and any count', () => {
  forSizes(
    1,
    90,
    (n, random) => {
      const stiffness = laplacian(n, randomEdges(n, random.integer(3 * n), random));
      const mass = laplacian(n, randomEdges(n, random.integer(n), random), 2);
      const count = 1 + random.integer(random.uniform() < 0.3 ? n : Math.min(n, 8));
      const exact = generalisedEigen(dense(stiffness), dense(mass), n).values;
      expect(gap(lowestEigenpairs(stiffness, mass, count).values, exact.slice(0, count))).toBeLessThan(1e-11);
    },
    150,
  );
});

test('a negative eigenvalue needs a shift below it, however far', () => {
  const mass = laplacian(400, [], 1);
  const stiffness = sparseSum(torus(20), -1, mass);
  expect(lowestEigenpairs(stiffness, mass, 1).outcome).toBe('not-positive-definite');
  const second = 1 - 2 * Math.cos(Math.PI / 10);
  expect(
    gap(lowestEigenpairs(stiffness, mass, 3, { shift: -100 }).values, [-1, second, second]),
  ).toBeLessThan(1e-12);
});
