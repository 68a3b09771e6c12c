import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Arena } from '../../../src/solvers/kernel/arena';
import { compileBatch, compileFunction, compileKernel } from '../../../src/solvers/kernel/compile';
import { jacobian } from '../../../src/solvers/kernel/derivative';
import { add, gather, load, mul, sin } from '../../../src/solvers/kernel/expression';
import { applyGraph, buildGraph } from '../../../src/solvers/kernel/graph';
import { evaluate, traced } from './support';

const SPECIAL = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.5,
  2.5,
  -2.5,
  0.49999999999999994,
  Math.PI,
  Math.PI / 2,
  709.7,
  710.2,
  -740,
  1e6 + 1,
  1e22,
  -1e300,
  5e-324,
  1e-310,
  Number.MAX_VALUE,
  Infinity,
  -Infinity,
  NaN,
];
const anyNumber = fc.oneof(
  fc.constantFrom(...SPECIAL),
  fc.double(),
  ...[1, 30, 800, 2e6, 2e12].map((range) =>
    fc.integer({ min: -1e9, max: 1e9 }).map((k) => (k / 1e9) * range),
  ),
);
const POINTS = [
  ...SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y])),
  ...fc.sample(fc.tuple(anyNumber, anyNumber), { seed: 1, numRuns: 4001 }),
];

function expectClose(actual, expected, points, ulps) {
  const wrong = points.findIndex(
    (_, i) =>
      !Object.is(actual[i], expected[i]) &&
      !(
        Number.isFinite(expected[i]) &&
        Math.abs(actual[i] - expected[i]) <=
          ulps * (Number.EPSILON * Math.abs(expected[i]) + Number.MIN_VALUE)
      ),
  );
  expect(wrong < 0 ? 'none' : `${points[wrong]}: ${actual[wrong]}, not ${expected[wrong]}`).toBe('none');
}

describe('compiled kernels', () => {
  const functions = Object.getOwnPropertyNames(Math).filter(
    (name) => typeof Math[name] === 'function' && !['random', 'sumPrecise'].includes(name),
  );

  it.each(functions)('Math.%s matches JavaScript on all doubles', (name) => {
    const { plain, graph, warnings } = traced(`const f = (x, y) => Math.${name}(x, y);`);
    expect(warnings).toEqual([]);
    expectClose(
      evaluate(graph, POINTS),
      POINTS.map(([x, y]) => plain(x, y)),
      POINTS,
      name === 'pow' ? 100 : 4,
    );
  });

  it.each(['sin', 'cos', 'tan'])('Math.%s keeps its digits beside distant multiples of pi/2', (name) => {
    // Doubles come unusually close to the first four.
    const quarters = [29, 204551, 9206271, 358682241669, 1e5, 1e8 + 1, 6e11];
    const points = quarters.flatMap((k) =>
      [-1, -0.5, 0, 0.5, 1].map((ulps) => [((k * Math.PI) / 2) * (1 + ulps * Number.EPSILON)]),
    );
    const { plain, graph } = traced(`const f = (x) => Math.${name}(x);`);
    expectClose(
      evaluate(graph, points),
      points.map(([x]) => plain(x)),
      points,
      4,
    );
  });

  it.each([0, 2, 3, 7, -1, -2, -3, 0.5, -0.5, 1.5, -1.5, 1 / 3, -1.3, 7.5, 17, NaN, Infinity])(
    'x ** %d matches JavaScript',
    (exponent) => {
      const { plain, graph } = traced(`const f = (x) => x ** ${exponent};`);
      expectClose(
        evaluate(graph, POINTS),
        POINTS.map(([x]) => plain(x)),
        POINTS,
        100,
      );
    },
  );

  it.each([
    ['Math.log2(x)', (k) => 2 ** k],
    ['Math.log10(x)', (k) => Number(`1e${k}`)],
    ['Math.cbrt(x)', (k) => k ** 3],
  ])('gives whole numbers exactly for %s', (text, inverse) => {
    const wholes = Array.from({ length: 601 }, (_, k) => k - 300);
    const { graph } = traced(`const f = (x) => ${text};`);
    expect(
      evaluate(
        graph,
        wholes.map((k) => [inverse(k)]),
      ),
    ).toEqual(wholes);
  });

  it("gives JavaScript's remainder to the bit", () => {
    const { graph } = traced('const f = (x, y) => x % y;');
    expectClose(
      evaluate(graph, POINTS),
      POINTS.map(([x, y]) => x % y),
      POINTS,
      0,
    );
  });

  const expression = (unary, binary) =>
    fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 5, depthSize: 'large' },
        fc.constantFrom('x', 'y', 'x', 'y', '0.5', '2', '(-1.25)'),
        fc.tuple(fc.constantFrom(...unary), tie('value')).map(([op, a]) => `(${op}(${a}))`),
        fc
          .tuple(tie('value'), fc.constantFrom(...binary), tie('value'))
          .map((parts) => `(${parts.join(' ')})`),
        fc.tuple(tie('value'), tie('value'), tie('value')).map(([a, b, c]) => `(${a} < 0.1 ? ${b} : ${c})`),
      ),
    })).value;

  it('gives the same bits as JavaScript for random expressions in exact operations', () => {
    const exact = expression(
      ['-', '!', '~', 'Math.abs', 'Math.sqrt', 'Math.floor', 'Math.round', 'Math.sign'],
      ['+', '-', '*', '/', '%', '<', '>=', '&&', '||', '|', '>>>'],
    );
    const points = POINTS.filter((_, i) => i % 9 === 0);
    fc.assert(
      fc.property(exact, (text) => {
        const { plain, graph, warnings } = traced(`const f = (x, y) => +${text};`);
        expect(warnings).toEqual([]);
        expect(evaluate(graph, points)).toEqual(points.map(([x, y]) => plain(x, y)));
      }),
      { seed: 2, numRuns: 200 },
    );
  });

  it('matches JavaScript, and its finite differences, for random smooth expressions', () => {
    const smooth = expression(
      ['Math.sin', 'Math.cos', 'Math.tanh', 'Math.atan', 'Math.asinh', '1.5 ** Math.sin'],
      ['+', '-', '*'],
    );
    const [x, y, h] = [0.3731, -0.8117, 1e-6];
    fc.assert(
      fc.property(smooth, (text) => {
        const { plain, graph } = traced(`const f = (x, y) => ${text};`);
        const withGradient = buildGraph(2, (args) => {
          const value = applyGraph(graph, args);
          return [...value, ...jacobian(value, args)[0]];
        });
        const { input, output, run } = compileFunction(withGradient);
        input.set([x, y]);
        run();
        expect(output[0]).toBeCloseTo(plain(x, y), 12);
        expect(output[1]).toBeCloseTo((plain(x + h, y) - plain(x - h, y)) / (2 * h), 6);
        expect(output[2]).toBeCloseTo((plain(x, y + h) - plain(x, y - h)) / (2 * h), 6);
      }),
      { seed: 3, numRuns: 150 },
    );
  });

  it.each([
    ...functions.map((name) => `Math.${name}(${name === 'acosh' ? '1 + x' : 'x'}, y)`),
    'x / y',
    'y % x',
  ])('differentiates %s', (text) => {
    const { plain, graph } = traced(`const f = (x, y) => ${text};`);
    const gradient = buildGraph(2, (args) => jacobian(applyGraph(graph, args), args)[0]);
    // Rounding to a shorter float is differentiated as the identity, which only a coarse difference shows.
    const [x, y, h] = text.includes('round(') ? [0.25, 0.75, 0.125] : [0.3, 0.7, 1e-6];
    const [dx, dy] = applyGraph(gradient, [x, y]);
    expect(dx).toBeCloseTo((plain(x + h, y) - plain(x - h, y)) / (2 * h), 7);
    expect(dy).toBeCloseTo((plain(x, y + h) - plain(x, y - h)) / (2 * h), 7);
  });

  it('gives a lane the same bits whatever its neighbours hold', () => {
    const { graph } = traced('const f = (x, y) => Math.sin(x) * Math.log(y);');
    const [alone] = evaluate(graph, [
      [12.345, 3],
      [1, 1],
    ]);
    expect(
      evaluate(graph, [
        [1e30, -1],
        [12.345, 3],
      ])[1],
    ).toBe(alone);
  });

  it('hoists terms in a uniform input, large arguments included', () => {
    const batch = compileBatch(
      buildGraph(2, ([t, x]) => [mul(sin(t), x)]),
      3,
      { uniformInputs: [0] },
    );
    batch.inputs[1].set([1, 2, 4]);
    for (const t of [0.5, 1e15]) {
      batch.inputs[0][0] = t;
      batch.run(3);
      expect(batch.outputs[0][2]).toBeCloseTo(4 * Math.sin(t), 14);
    }
  });

  it('gathers from a table, and may overwrite its input when a guard trips', () => {
    const arena = new Arena();
    const table = arena.store([10, 20, 1e15]);
    const row = arena.store([0, 1, 2, 0]);
    compileKernel(arena, [{ address: row, value: add(sin(gather(table, load(row))), load(row)) }])(4);
    [Math.sin(10), Math.sin(20) + 1, Math.sin(1e15) + 2, Math.sin(10)].forEach((value, i) =>
      expect(arena.view(row, 4)[i]).toBeCloseTo(value, 14),
    );
  });
});
