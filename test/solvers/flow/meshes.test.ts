import { describe, expect, it } from 'vitest';
import { triangulate } from '../../../src/solvers/flow/triangle-mesh';
import { STATUS } from '../../../src/solvers/numerics/ode/status';
import {
  carry,
  EAST,
  kmApart,
  METRES,
  MPS,
  near,
  NORTH,
  onGlobe,
  openData,
  rolled,
  rolling,
  SPEED,
  write,
} from './open-data';

const { sin, cos } = Math;

describe('meshes', () => {
  const N = 13;
  /** The square from -1 to 1, with cells that shrink 100-fold towards its middle. */
  const node = (n) => [n % N, Math.floor(n / N)].map((k) => Math.sinh(k - 6) / Math.sinh(6));
  const quads = Array.from({ length: (N - 1) ** 2 }, (_, q) =>
    [0, 1, N + 1, N].map((k) => k + q + Math.floor(q / (N - 1))),
  );
  const mixed = quads.flatMap(([a, b, c, d], q) =>
    q % 3
      ? [
          [a, b, c],
          [d, c, a],
        ]
      : [[a, b, c, d]],
  );
  const centre = (face) => [0, 1].map((c) => face.reduce((sum, n) => sum + node(n)[c], 0) / face.length);
  const ugrid = (location, velocity, place = (point) => point, units = [METRES, METRES, MPS]) => {
    const component = (c) => [
      location,
      (k) => velocity(place(location === 'node' ? node(k) : centre(mixed[k])))[c],
      units[2],
    ];
    return write(
      { node: N * N, face: mixed.length, corner: 4 },
      {
        mesh: [
          '',
          [0],
          { cf_role: 'mesh_topology', node_coordinates: 'px py', face_node_connectivity: 'cells' },
        ],
        px: ['node', (n) => place(node(n))[0], units[0]],
        py: ['node', (n) => place(node(n))[1], units[1]],
        cells: ['face corner', (f, k) => mixed[f][k] ?? -9, { _FillValue: -9, start_index: 0 }],
        u: component(0),
        v: component(1),
      },
    );
  };

  it.each(['node', 'face'])('a linear flow at each %s is exact', async (location) => {
    const radii = [0.003, 0.05, 0.95];
    const { ends } = await carry(
      openData(ugrid(location, ([x, y]) => [-y, x])),
      radii.map((r) => [r, 0]),
      5,
    );
    expect(ends).toEqual(radii.map((r) => near([r * cos(5), r * sin(5)], 6)));
  });

  it.each([
    ['a dart', [0, 4, 0, 1], [0, 2, 4, 2], 6],
    ['a U', [0, 3, 3, 2, 2, 1, 1, 0], [0, 0, 3, 3, 1, 1, 3, 3], 7],
    ['a square with a node on a side', [0, 1, 2, 2, 0], [0, 0, 0, 2, 2], 4],
  ])('the triangles of %s cover it once, from any first corner and either way round', (_, x, y, area) => {
    for (const order of [[...x.keys()], [...x.keys()].reverse()]) {
      for (const first of order) {
        const faces = [order.map((_, k) => order[(first + k) % order.length])];
        const grid = { x: Float64Array.from(x), y: Float64Array.from(y), faces, open: [] };
        const { triangles } = triangulate(grid, false);
        let covered = 0;
        for (let k = 0; k < triangles.length; k += 3) {
          const [a, b, c] = triangles.subarray(k, k + 3);
          covered += Math.abs((x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a])) / 2;
        }
        expect(covered).toBe(area);
      }
    }
  });

  it('the edge is coast unless it is said to be open', async () => {
    const path = ugrid('face', () => [1, 0.5]);
    const openBoundary = [{ x: [-2, 2], y: [0.99, 2] }];
    const stopped = await carry(
      openData(path, { openBoundary }),
      [
        [0, 0],
        [0, 0.8],
      ],
      9,
    );
    expect(stopped.status).toEqual([STATUS.land, STATUS.outside]);
    expect(stopped.ends).toEqual([near([1, 0.5], 6), near([0.4, 1], 6)]);
    const slid = await carry(openData(path, { openBoundary, coast: 'slide' }), [[0, -0.5]], 2);
    expect([slid.status[0], slid.end[1]]).toEqual(near([STATUS.ok, 0.5], 6));
    const cornered = await carry(openData(path, { coast: 'slide' }), [[0, 0]], 30);
    expect(cornered.status).toEqual([STATUS.ok]);
    expect(Math.min(...cornered.end)).toBeGreaterThan(0.9);
    expect(cornered.warnings).toMatch(/Set openBoundary/);
  });

  it('a mesh may cover a pole', async () => {
    const place = ([x, y]) => onGlobe([0.05 * x + 1e-5, 0.05 * y, 1]);
    const { end } = await carry(
      openData(ugrid('node', rolling, place, [EAST, NORTH, SPEED])),
      [[90, 88]],
      0.7,
    );
    expect(kmApart(end, rolled([90, 88], 0.7))).toBeLessThan(0.2);
  });
});
