import { expect, test } from 'vitest';
import { gridFlow } from '../../../src/solvers/flow/grid-flow';
import { plainContext } from '../../../src/solvers/study/runtime';
import { ftle } from '../../../src/solvers/transport/ftle/ftle';

test('the field so far grows, and shows only values that the end confirms', async () => {
  // A saddle, which carries the outer seeds out of the data.
  const flow = gridFlow({ x: [-1, 1], y: [-1, 1], u: [-1, 1, -1, 1], v: [1, 1, -1, -1] });
  const study = ftle({ flow, grid: { x: [-0.9, 0.9, 201], y: [-0.9, 0.9, 251] }, duration: 0.2 });
  const seen = [];
  let offers = 0;
  const partial = (build) => offers++ % 8 === 0 && seen.push(build().arrays.ftle.data.slice());
  const { data } = (await study.solve({ ...plainContext, partial })).arrays.ftle;

  const counts = seen.map((values) => values.filter((value) => !Number.isNaN(value)).length);
  expect(new Set(counts).size).toBeGreaterThan(8);
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  for (const values of seen)
    expect(values.every((value, node) => Number.isNaN(value) || Math.abs(value - data[node]) < 1e-12)).toBe(
      true,
    );
  expect(data[125 * 201 + 100]).toBeCloseTo(1, 6);
  expect(data[0]).toBeNaN();
});
