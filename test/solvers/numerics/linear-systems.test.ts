import { expect, test } from 'vitest';
import { BandBatch } from '../../../src/solvers/numerics/band-batch';
import { Cholesky } from '../../../src/solvers/numerics/cholesky';
import { ComplexLU } from '../../../src/solvers/numerics/complex-lu';
import { CyclicLU } from '../../../src/solvers/numerics/cyclic';
import { inverse, LU, solveLinear } from '../../../src/solvers/numerics/lu';
import { identity, multiply, multiplyVector, transpose } from '../../../src/solvers/numerics/matrix';
import { leastSquares, QR } from '../../../src/solvers/numerics/qr';
import { Random } from '../../../src/solvers/numerics/random';
import { Tridiagonal } from '../../../src/solvers/numerics/tridiagonal';
import { addScaled, maxNorm } from '../../../src/solvers/numerics/vector';
import { forSizes, gap, gaussians } from './samples';

/** A dense copy of the band whose entries `entry(i, j)` gives. */
function band(n, lower, upper, entry) {
  const a = new Float64Array(n * n);
  for (let i = 0; i < n; i++)
    for (let j = Math.max(0, i - lower); j <= Math.min(n - 1, i + upper); j++) a[i * n + j] = entry(i, j);
  return a;
}
const expectSolved = (a, x, b) => expect(gap(multiplyVector(a, x), b)).toBeLessThan(1e-13 * (1 + maxNorm(x)));

test('batches of bands solve with row exchanges, and take turns in one memory', () => {
  const random = new Random(5);
  const batches = [
    [1, 3, 5],
    [4, 3, 5],
    [40, 3, 5],
    [25, 2, 1],
  ].map(([n, lower, upper]) => {
    const matrices = [0, 1, 2].map(() => band(n, lower, upper, () => random.uniform(-1, 1)));
    const systems = matrices.map((a) => {
      const lu = new LU(n, lower, upper);
      a.forEach((value, k) => value && lu.add(Math.floor(k / n), k % n, value));
      expect(lu.factor()).toBe('factored');
      return lu;
    });
    return { n, matrices, batch: new BandBatch(systems) };
  });
  for (const { n, matrices, batch } of [...batches, ...batches]) {
    const sides = matrices.map(() => gaussians(random, n + 1));
    const solved = sides.map((side) => side.slice());
    batch.solve(solved, 1);
    matrices.forEach((a, k) => expectSolved(a, solved[k].subarray(1), sides[k].subarray(1)));
  }
});

test('LU solves bands of any shape, with holes, and can be refilled', () => {
  forSizes(
    1,
    40,
    (n, random) => {
      const lu = new LU(n, random.integer(8), random.integer(8));
      for (let round = 0; round < 2; round++) {
        lu.clear();
        const a = band(
          n,
          lu.lower,
          lu.upper,
          (i, j) => (lu.entries[lu.index(i, j)] = i !== j && random.uniform() < 0.4 ? 0 : random.normal()),
        );
        const b = gaussians(random, n);
        expect(lu.factor()).toBe('factored');
        expectSolved(a, lu.solve(b.slice()), b);
      }
    },
    300,
  );
});

test('complex LU solves dense and banded systems', () => {
  forSizes(1, 30, (n, random) => {
    const lu =
      random.uniform() < 0.3 ? new ComplexLU(n) : new ComplexLU(n, random.integer(4), random.integer(4));
    const [re, im] = [lu.real, lu.imaginary].map((part) =>
      band(n, lu.lower, lu.upper, (i, j) => (part[lu.index(i, j)] = random.normal())),
    );
    const [bRe, bIm] = [gaussians(random, n), gaussians(random, n)];
    const [x, y] = [bRe.slice(), bIm.slice()];
    expect(lu.factor()).toBe('factored');
    lu.solve(x, y);
    expectSolved(re, x, addScaled(bRe, 1, multiplyVector(im, y)));
    expectSolved(re, y, addScaled(bIm, -1, multiplyVector(im, x)));
  });
});

test('determinant, inverse and singular matrices', () => {
  const lu = new LU(2);
  lu.factor([0, 2, 3, 1]);
  expect(lu.determinant()).toEqual({ sign: -1, logMagnitude: expect.closeTo(Math.log(6), 14) });
  expect(gap(inverse([1, 2, 3, 4], 2), [-2, 1, 1.5, -0.5])).toBeLessThan(1e-15);
  expect(solveLinear([1, 2, 2, 4], [1, 1])).toBeUndefined();
  expect(lu.factor([1, 0, NaN, 1])).toBe('singular');
  expect(() => new LU(9, 1, 1).add(0, 2, 1)).toThrow(/outside the band/);
});

test('tridiagonal, cyclic and Cholesky solvers', () => {
  forSizes(1, 25, (n, random) => {
    const b = gaussians(random, n);
    const rows = [gaussians(random, n), gaussians(random, n).map((x) => x + 12), gaussians(random, n)];
    const thomas = new Tridiagonal(n);
    thomas.factor(...rows);
    expectSolved(
      band(n, 1, 1, (i, j) => rows[j - i + 1][i]),
      thomas.solve(b.slice()),
      b,
    );

    const [cyclic, ring] = [new CyclicLU(n, 2), new Float64Array(n * n)];
    for (let i = 0; i < n; i++) {
      for (let j = i - 2; j <= i + 2; j++) {
        const value = random.normal();
        cyclic.add(i, j, value);
        ring[i * n + ((j + 2 * n) % n)] += value;
      }
    }
    cyclic.factor();
    expectSolved(ring, cyclic.solve(b.slice()), b);

    const cholesky = new Cholesky(n, random.integer(6));
    const a = band(n, cholesky.bandwidth, cholesky.bandwidth, (i, j) => {
      const value = i === j ? 11 : Math.sin(i * j + 1);
      cholesky.add(i, j, value);
      return value;
    });
    expect(cholesky.factor()).toBe('factored');
    expectSolved(a, cholesky.solve(b.slice()), b);
  });
  expect(new Cholesky(2).factor([1, 2, 2, 1])).toBe('not-positive-definite');
});

test('QR is orthogonal, with a positive diagonal, and solves least squares', () => {
  forSizes(1, 12, (n, random) => {
    const m = n + random.integer(5);
    const [a, b] = [gaussians(random, m * n), gaussians(random, m)];
    const qr = new QR(m, n).factor(a);
    expect(gap(multiply(qr.q(), qr.r(), m, n, n), a)).toBeLessThan(1e-13);
    expect(gap(multiply(transpose(qr.q(), m, n), qr.q(), n, m, n), identity(n))).toBeLessThan(1e-14);
    expect(Math.min(...qr.diagonal)).toBeGreaterThan(0);
    const adjoint = transpose(a, m, n);
    expectSolved(multiply(adjoint, a, n, m, n), leastSquares(a, b), multiplyVector(adjoint, b));
  });
  expect(leastSquares([1, 2, 2, 4, 3, 6], [1, 2, 3])).toBeUndefined();
});
