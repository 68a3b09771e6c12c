import { expect, test } from 'vitest';
import { add, mul, sub } from '../../../../src/solvers/kernel/expression';
import { buildGraph } from '../../../../src/solvers/kernel/graph';
import { LU } from '../../../../src/solvers/numerics/lu';
import { Integrator } from '../../../../src/solvers/numerics/ode/integrator';
import { radau } from '../../../../src/solvers/numerics/ode/radau';
import { compileJacobian } from '../../../../src/solvers/numerics/ode/radau-jacobian';
import { PivotedMatrices, UnrolledMatrices } from '../../../../src/solvers/numerics/ode/radau-matrices';
import { Random } from '../../../../src/solvers/numerics/random';

const riccati = (options) =>
  new Integrator((t, [y], rate) => void (rate[0] = y * y + 1), 1, {
    method: radau({ jacobian: (t, [y], matrix) => matrix.add(0, 0, 2 * y) }),
    ...options,
  }).reset(0, [0]);

test('is of order 5', () => {
  const [coarse, fine] = [0.05, 0.025].map((step) => {
    const integrator = riccati({ step, tolerance: 1e-12 });
    integrator.advance(1);
    return integrator.y[0] - Math.tan(1);
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(5, 0);
});

test('holds dense output to the tolerance, backward too, with few rejections towards a pole', () => {
  const integrator = riccati({ tolerance: 1e-8 });
  const outcome = integrator.advance(-1.57, ({ t, previousTime }) => {
    const middle = (t + previousTime) / 2;
    expect(Math.abs(integrator.at(middle)[0] / Math.tan(middle) - 1)).toBeLessThan(1e-7);
  });
  expect(outcome).toBe('reached');
  expect(integrator.rejections).toBeLessThan(integrator.steps / 20);
});

test('solves a banded heat equation whose end values are algebraic equations', () => {
  const size = 101;
  const stiffness = (size - 1) ** 2;
  const isEnd = (i) => i === 0 || i === size - 1;
  const start = Float64Array.from({ length: size }, (_, i) => Math.sin((Math.PI * i) / (size - 1)));
  const method = radau({
    band: [1, 1],
    mass: start.map((_, i) => (isEnd(i) ? 0 : 2)),
    jacobian(t, y, matrix) {
      for (let i = 0; i < size; i++) {
        if (isEnd(i)) matrix.add(i, i, 1);
        else [1, -2, 1].forEach((weight, k) => matrix.add(i, i + k - 1, weight * stiffness));
      }
    },
  });
  const rhs = (t, y, rate) =>
    y.forEach((u, i) => (rate[i] = isEnd(i) ? u : stiffness * (y[i - 1] - 2 * u + y[i + 1])));
  const integrator = new Integrator(rhs, size, { method, tolerance: 1e-7 }).reset(0, start);
  expect(integrator.advance(0.5)).toBe('reached');
  const decay = 2 * stiffness * Math.sin(Math.PI / (2 * (size - 1))) ** 2;
  expect(integrator.y[50]).toBeCloseTo(Math.exp(-decay * 0.5), 9);
  expect(integrator.steps).toBeLessThan(80);
});

function randomBand(random, size, lower, upper) {
  const jacobian = new LU(size, lower, upper);
  for (let i = 0; i < size; i++) {
    for (let j = Math.max(0, i - lower); j <= Math.min(size - 1, i + upper); j++)
      jacobian.add(i, j, random.uniform(-1, 1) - (i === j ? 2 + lower + upper : 0));
  }
  return [jacobian, Float64Array.from({ length: size }, (_, i) => (i % 5 ? random.uniform() : 0))] as const;
}

test('unrolled bands solve as pivoted ones do, though they share one memory', () => {
  const random = new Random(3);
  const shapes = [
    [4, 1, 1],
    [9, 0, 0],
    [9, 0, 3],
    [9, 3, 0],
    [30, 2, 5],
    [30, 5, 2],
    [700, 16, 16],
  ];
  const pairs = shapes.map(([size, lower, upper]) => {
    const system = randomBand(random, size, lower, upper);
    expect(UnrolledMatrices.suits(system[0])).toBe(true);
    const both = [new UnrolledMatrices(...system), new PivotedMatrices(...system)];
    for (const matrices of both) expect(matrices.factor(3, 2, -4)).toBe(true);
    return { size, both };
  });
  for (const { size, both } of pairs) {
    const given = [0, 1, 2, 3].map(() => Float64Array.from({ length: size }, () => random.uniform(-1, 1)));
    const [found, expected] = both.map((matrices) => {
      const [alone, real, re, im] = given.map((side) => side.slice());
      matrices.solveReal(alone);
      matrices.solve(real, re, im);
      return [...alone, ...real, ...re, ...im];
    });
    expect(Math.max(...found.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(1e-14);
  }
});

test('unrolled bands decline a small pivot, an entry that is not finite, and overflow', () => {
  const factors = (row, column, value, shift = 1, upper = 1) => {
    const [jacobian, mass] = randomBand(new Random(4), 9, 1, upper);
    jacobian.entries[jacobian.index(row, column)] = value;
    return new UnrolledMatrices(jacobian, mass).factor(shift, shift, shift);
  };
  expect(factors(0, 0, -1)).toBe(true);
  for (const pivot of [0, 1e-9, NaN, Infinity]) expect(factors(0, 0, pivot)).toBe(false);
  expect(factors(8, 7, Infinity, 1, 0)).toBe(false);
  expect(factors(7, 8, NaN)).toBe(false);
  expect(factors(0, 0, -1, 1e200)).toBe(false);
});

test('exchanges rows where a band has zeros on its diagonal', () => {
  // Each pair is 0 = v - cos t and v' = u, so that u = -sin t.
  const size = 8;
  const method = radau({
    band: [1, 1],
    mass: Array.from({ length: size }, (_, i) => i % 2),
    jacobian(t, y, matrix) {
      for (let i = 0; i < size; i++) matrix.add(i, i ^ 1, 1);
    },
  });
  const rhs = (t, y, rate) => y.forEach((_, i) => (rate[i] = y[i ^ 1] - (i % 2 ? 0 : Math.cos(t))));
  const start = Array.from({ length: size }, (_, i) => i % 2);
  const integrator = new Integrator(rhs, size, { method, step: 0.01 }).reset(0, start);
  expect(integrator.advance(1)).toBe('reached');
  expect(integrator.y[6]).toBeCloseTo(-Math.sin(1), 6);
});

test('finds the band of a graph', () => {
  const graph = buildGraph(4, ([t, x, y, z]) => [mul(x, t), sub(x, y), add(mul(x, x), z)]);
  expect(compileJacobian(graph, 3).band).toEqual([2, 0]);
});
