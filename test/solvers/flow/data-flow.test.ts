import { describe, expect, it } from 'vitest';
import { ftle, gridFlow, trajectories } from '../../../src/solvers/index';
import { dataFlow, samplingOptions } from '../../../src/solvers/flow/data-flow';
import { linspace } from '../../../src/solvers/numerics/vector';

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

function sampled(velocity, { x, y, z, times }, options = {}) {
  const values = [...(times ?? [0])].flatMap((t) =>
    [...(z ?? [0])].flatMap((c) => [...y].flatMap((b) => [...x].map((a) => velocity(t, a, b, c)))),
  );
  const [u, v, w] = [0, 1, 2].map((k) => values.map((each) => each[k]));
  return gridFlow({ x, y, z, times, u, v, w: z && w, ...options });
}

const endOf = async (flow, start, duration, options = {}) =>
  (await trajectories({ flow, start: [start], duration, tolerance: 1e-11, samples: 2, ...options })).summary
    .final;
const stretched = (count) => linspace(-1, 1, count).map((s) => (2 * Math.sinh(s)) / Math.sinh(1));
const SQUARE = { x: linspace(0, 10, 11), y: linspace(0, 10, 11) };

describe('flows from data', () => {
  it.each([
    ['linear', 2],
    ['cubic', 3],
  ])('%s interpolation converges at order %d on even and stretched grids', async (interpolation, order) => {
    for (const axis of [(count) => linspace(-2, 2, count), stretched]) {
      const errors = [];
      for (const count of [21, 81]) {
        // Each particle runs along its own row, so its end point shows the velocity there.
        const flow = sampled(
          (_t, _x, y) => [0.1 * Math.sin(2 * y), 0],
          { x: axis(5), y: axis(count) },
          { interpolation },
        );
        const start = Array.from(linspace(-2, 2, 97), (y) => [0, y]);
        const { arrays } = await trajectories({ flow, start, duration: 1, samples: 2 });
        errors.push(
          Math.max(...start.map(([, y], i) => Math.abs(arrays.final.data[2 * i] - 0.1 * Math.sin(2 * y)))),
        );
      }
      expect(Math.log2(errors[0] / errors[1]) / 2).toBeGreaterThan(order - 0.25);
    }
  });

  it('is exact for a linear field in 3D, with either gradient', async () => {
    const axis = stretched(6);
    const flow = sampled((_t, x, y, z) => [0.3 * x, 0.2 * y, -0.5 * z], { x: axis, y: axis, z: axis });
    for (const gradient of ['grid', 'exact']) {
      const { summary } = await ftle({
        flow,
        grid: { x: [-0.5, 0.5, 3], y: [-0.5, 0.5, 3], z: [-0.5, 0.5, 3] },
        duration: -2,
        gradient,
      });
      expect([summary.min, summary.max]).toEqual(near([0.5, 0.5], 7));
    }
  });

  it('is exact for a linear field beside a coast with a sliver of water behind it', async () => {
    // The land at x = 5 has open water to its left, and one node of water to its right.
    const flow = sampled((_t, x) => (x === 5 || x > 6 ? [NaN, NaN] : [0, 0.1 * x]), SQUARE);
    expect(await endOf(flow, [3.6, 2], 10)).toEqual(near([3.6, 5.6], 9));
  });

  it('interpolates between uneven snapshots, linearly or cubically', async () => {
    const grid = { ...SQUARE, times: [0, 0.5, 2, 3] };
    expect(
      await endOf(
        sampled((t) => [t * t, 0], grid, { timeInterpolation: 'cubic' }),
        [0, 5],
        3,
      ),
    ).toEqual(near([9, 5], 10));
    expect(
      await endOf(
        sampled((t) => [t * t, 0], grid),
        [10, 5],
        -3,
      ),
    ).toEqual(near([10 - 0.0625 - 3.1875 - 6.5, 5], 10));
  });

  it('repeats periodic snapshots and wraps periodic axes', async () => {
    const flow = sampled(
      (t) => [t === 1 ? 9 : 1, 0],
      { ...SQUARE, times: [0, 1, 2] },
      { period: 2, periodic: { x: [0, 10] } },
    );
    expect(await endOf(flow, [3, 5], 8, { t0: -5 })).toEqual(near([43, 5], 9));
  });

  it.each(['linear', 'cubic'])(
    'stops at a small island, and does not slow down beside it (%s)',
    async (interpolation) => {
      const flow = sampled(
        (_t, x, y) => (x === 70 && y === 5 ? [NaN, NaN] : [2, 0]),
        { x: linspace(0, 100, 101), y: SQUARE.y },
        { interpolation },
      );
      const paths = await trajectories({
        flow,
        start: [
          [0, 5.2],
          [0, 6.3],
          [70, 5],
          [-1, 5],
        ],
        duration: 60,
      });
      expect([...paths.arrays.status.data]).toEqual([1, 2, 1, 2]);
      expect([...paths.arrays.stopTime.data]).toEqual(near([34.5, 50, 0, 0], 6));
      const field = await ftle({
        flow,
        grid: { x: [0, 0, 1], y: [5.2, 6.3, 2] },
        duration: 60,
        gradient: 'exact',
      });
      expect([...field.arrays.status.data]).toEqual([1, 2]);
      expect([...field.arrays.stopTime.data]).toEqual(near([34.5, 50], 6));
    },
  );

  it('stops at once when it starts on the edge of land and moves onto it', async () => {
    const flow = sampled((_t, x) => (x === 3 ? [NaN, NaN] : [-1, 0.1]), SQUARE);
    const field = await ftle({ flow, grid: { x: [4, 9, 2], y: [5, 5, 1] }, duration: 1, gradient: 'exact' });
    const paths = await trajectories({
      flow,
      start: [
        [4, 5],
        [9, 5],
      ],
      duration: 1,
    });
    for (const { arrays } of [field, paths]) expect([...arrays.status.data]).toEqual([1, 0]);
  });

  it('refuses a time or a place outside the data', async () => {
    const flow = sampled(() => [1, 0], { ...SQUARE, times: [0, 1] });
    await expect(endOf(flow, [1, 1], 2)).rejects.toThrow('outside the data, which cover t = 0 to t = 1');
    await expect(endOf(flow, [20, 1], 1)).rejects.toThrow(/starts outside the domain.*x from 0 to 10/);
  });

  it('streams a series that does not fit in its window, reading each snapshot once', async () => {
    const nodes = linspace(0, 100, 1400);
    const reads = [];
    const data = {
      grid: { type: 'rectilinear', axes: ['x', 'y'].map((name) => ({ name, values: nodes })) },
      units: {},
      times: linspace(0, 4, 5),
      read: async (k) => (reads.push(k), [k, 1].map((speed) => new Float64Array(1400 ** 2).fill(speed))),
      paths: [],
      warnings: [],
    };
    const flow = dataFlow(async () => data, samplingOptions.parse({ interpolation: 'linear' }));
    const { arrays } = await ftle({ flow, grid: { x: [10, 11, 2], y: [10, 11, 2] }, duration: -4 });
    expect([...arrays.final.data.slice(0, 2)]).toEqual(near([2, 6], 10));
    expect(reads.toSorted()).toEqual([0, 1, 2, 3, 4]);
    const paths = await trajectories({ flow, start: [[1, 1]], duration: 4, samples: 9 });
    expect([...paths.arrays.path.data]).toEqual(
      near(
        [...linspace(0, 4, 9)].flatMap((t) => [1 + (t * t) / 2, 1 + t]),
        10,
      ),
    );
  });
});
