import { expect, test } from 'vitest';
import { estimateRate, kaplanYorke } from '../../../../src/solvers/dynamics/lyapunov/estimate';
import { Random } from '../../../../src/solvers/numerics/random';
import { run } from '../long-run/run';

const spectrum = (system, start, duration, more = '') =>
  run(`lyapunov({ flow: ${system}, start: ${JSON.stringify(start)}, duration: ${duration}, ${more} })`);

const CAT = Math.log((3 + Math.sqrt(5)) / 2);
const ROTATING = `flow((t, [x, y]) => { const [c, s] = [Math.cos(t), Math.sin(t)];
  return [(1.5 * c * c - 1) * x + (1 - 1.5 * c * s) * y, (-1 - 1.5 * s * c) * x + (1.5 * s * s - 1) * y]; })`;
const CHAIN = 'flow((t, x) => x.map((v, i) => -(1 + i / 2) * v + (i > 0 ? Math.sin(x[i - 1]) : 0)))';
const forty = Array.from({ length: 40 }, (_, i) => -1 - i / 2);

test.each([
  ['strong contraction', 'flow((t, [x, y]) => [-x, -1000 * y + x * x])', [1, 1], 50, [-1, -1000], 1e-4],
  [
    'a saddle whose orbit would overflow',
    'flow((t, [x, y]) => [2 * x + y, -3 * y])',
    [1, 1],
    1000,
    [2, -3],
    1e-6,
  ],
  ['a saddle, backward', 'flow((t, [x, y]) => [2 * x + y, -3 * y])', [1, 1], -100, [3, -2], 1e-6],
  [
    'skewed, nearly equal rates',
    'flow((t, [x, y]) => [-x + 1e6 * y, -1.01 * y])',
    [1, 1],
    100,
    [-1, -1.01],
    1e-6,
  ],
  [
    'a Jordan block reached by a nonlinear orbit',
    'flow((t, [x, y]) => [-x + y, -y - y ** 3])',
    [1, 1],
    1000,
    [-1, -1],
    0.01,
  ],
  ['growth that the frozen eigenvalues deny', ROTATING, [1, 1], 200, [0.5, -1], 1e-6],
  ['a limit cycle', 'hopf(1)', [0.1, 0], 100, [0, -2], 1e-6],
  ['a fast oscillator', 'flow((t, [x, y]) => [y, -1e4 * x])', [2, 0], 100, [0, 0], 0.02],
  ['algebraic decay', 'flow((t, [x]) => [-(x ** 3)])', [1], 1000, [0], 0.01],
  ['a tiny, fast system', 'flow((t, [x]) => [1e9 * x * (1 - 1e9 * x)])', [1e-10], 1e-7, [-1e9], 1e3],
  [
    'a jump in time',
    'flow((t, [x]) => [t % 1 < 0.25 ? x : -x], { period: 1, breaks: [0, 0.25] })',
    [1],
    1000,
    [-0.5],
    1e-6,
  ],
  ['forty components', CHAIN, forty, 60, forty, 0.01],
  ['the cat map', 'map((n, [x, y]) => [(2 * x + y) % 1, (x + y) % 1])', [0.3, 0.1], 100, [CAT, -CAT], 1e-12],
  ['the logistic map', 'logistic(4)', [0.3], 1e4, [Math.LN2], 1e-3],
  [
    'a map that contracts by 1e-40',
    'map((n, [x, y]) => [1e-40 * Math.sin(x + y), 0.5 * Math.sin(y)])',
    [1, 1],
    2000,
    [-Math.LN2, -40 * Math.LN10],
    1e-9,
  ],
  [
    'plain JavaScript',
    'flow((t, s) => [-Math.sin(JSON.parse(JSON.stringify(s[0]))), -3 * s[1]])',
    [1, 1],
    100,
    [-1, -3],
    1e-5,
  ],
])('%s: the error bars are narrow and cover', async (_name, system, start, duration, exact, widest) => {
  const { summary } = await spectrum(system, start, duration);
  expect(summary.exponents).toHaveLength(exact.length);
  exact.forEach((value, j) => {
    expect(Math.abs(summary.exponents[j] - value)).toBeLessThanOrEqual(summary.exponentsError[j]);
    expect(summary.exponentsError[j]).toBeLessThan(widest);
  });
});

test('the first few exponents are the largest, also from a start in an invariant plane', async () => {
  const { summary } = await spectrum(
    'flow((t, [x, y, z]) => [-3 * x - x ** 3, -2 * y, -z])',
    [1, 0, 0],
    200,
    'count: 1',
  );
  expect(summary.exponents).toEqual([expect.closeTo(-1, 5)]);
});

test('fixed steps converge at fourth order, within their error bars', async () => {
  const errors = [];
  for (const step of [0.1, 0.05]) {
    const { summary } = await spectrum('flow((t, [x]) => [-x])', [1], 100, `stepper: 'rk4', step: ${step}`);
    errors.push(Math.abs(summary.exponents[0] + 1));
    expect(errors.at(-1)).toBeLessThanOrEqual(summary.exponentsError[0]);
  }
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(4, 0);
});

test.each([
  ['flow((t, [x]) => [x * x])', [1], /infinity.* at t = (1|0\.9999)/],
  ['henon', [10, 0], /infinity/],
  ['flow((t, [x]) => [1 + x * x], { domain: { x: [0, 1] } })', [0], /left the system's domain at t = 0\.785/],
])('an orbit of %s that ends has no exponents', async (system, start, warning) => {
  const { summary, warnings } = await spectrum(system, start, 100);
  expect(summary).toMatchObject({ verdict: 'escapes', exponents: start.map(() => NaN) });
  expect(warnings.join()).toMatch(warning);
});

test.each([
  ['lorenz(28)', [0, 0, 0], 'unstable', /No exponent is zero/],
  ['logistic(2)', [0.3], 'stable', /minus infinity/],
  ['flow((t, [x]) => [x + Math.tanh(x)])', [1], 'escapes', /steady rate/],
  ['flow((t, [x, y]) => [y, -Math.sign(x)])', [1, 0], 'neutral', /branch on the state/],
])('%s from %j comes with a warning', async (system, start, verdict, warning) => {
  const { summary, warnings } = await spectrum(system, start, 1000);
  expect(summary.verdict).toBe(verdict);
  expect(warnings.join()).toMatch(warning);
});

test.each([
  ['count: 3', /"count" is 3/],
  ['transient: 100', /"transient"/],
  ['t0: 0.5', /whole numbers/],
])('%s is refused', (more, message) => expect(spectrum('henon', [0, 0], 100, more)).rejects.toThrow(message));

test('the 99% interval covers correlated noise about as often as it says', () => {
  const random = new Random(7);
  const lengths = new Float64Array(400).fill(1);
  const missed = Array.from({ length: 1500 }, () => {
    let last = 0;
    const { value, error } = estimateRate(
      lengths.map(() => (last = 0.5 * last + random.normal())),
      lengths,
      20,
    );
    return Math.abs(value) > error;
  }).filter(Boolean).length;
  expect(missed).toBeGreaterThan(3);
  expect(missed).toBeLessThan(30);
});

test('the Kaplan-Yorke dimension needs the exponent at which the sum turns negative', () => {
  expect([kaplanYorke([1, 0, -4], 3), kaplanYorke([-1], 2), kaplanYorke([1, 0], 3)]).toEqual([2.25, 0, NaN]);
});

test('a diagram of skew tent maps covers their entropy', async () => {
  const { arrays } =
    await run(`lyapunovDiagram({ flow: (p) => map((n, [x]) => [x < p ? x / p : (1 - x) / (1 - p)]),
    parameter: { p: [0.1013, 0.4507, 301] }, start: [0.31], duration: 20000 })`);
  const missed = arrays.parameter.data.filter((p, k) => {
    const entropy = -p * Math.log(p) - (1 - p) * Math.log(1 - p);
    return !(Math.abs(arrays.exponents.data[k] - entropy) <= arrays.exponentsError.data[k]);
  });
  expect(missed.length).toBeLessThan(9);
  expect(Math.max(...arrays.exponentsError.data)).toBeLessThan(0.03);
});

test('a diagram of a flow follows it through a Hopf point, and marks the values that escape', async () => {
  const { arrays } = await run(
    'lyapunovDiagram({ flow: hopf, parameter: { mu: [-1, 1, 4] }, start: [0.5, 0], duration: 300 })',
  );
  expect([...arrays.exponents.data]).toEqual(
    [-1, -1, -1 / 3, -1 / 3, 0, -2 / 3, 0, -2].map((value) => expect.closeTo(value, 5)),
  );
  const { summary } = await run(
    'lyapunovDiagram({ flow: (a) => flow((t, [x]) => [a + x * x]), parameter: { a: [-1, 1, 2] }, start: [0], duration: 50 })',
  );
  expect(summary).toMatchObject({ stopped: 1, largest: expect.closeTo(-2, 5), largestAt: -1 });
});
