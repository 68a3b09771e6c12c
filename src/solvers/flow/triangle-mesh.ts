/** The geometry of a mesh: its triangles, which of them meet, and its boundary. */
import { InputError } from '../../shared/errors';
import type { MeshGrid } from '../../shared/velocity';
import { add, div, dot, type Value } from '../kernel/expression';
import { centreOf, frameAt } from './surface';

export interface TriangleMesh {
  /** The nodes, in the user's coordinates. */
  x: Float64Array;
  y: Float64Array;
  /** Three nodes a triangle, anticlockwise. */
  triangles: Int32Array;
  /** The edges with a triangle on their left alone. One that is not `open` is coast. */
  boundary: { from: number; to: number; open: boolean }[];
}

export interface Triangulation extends TriangleMesh {
  /** The cell of the data that each triangle is part of. */
  cells: Int32Array;
  /** The triangle across the edge from each corner to the next, or -1. */
  neighbours: Int32Array;
  /** To the plane in which edges are straight, and the nodes in it. */
  flatten(point: Value[]): Value[];
  flat: Float64Array[];
}

/** The corner after this one in its triangle. */
export const nextCorner = (corner: number) => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** The stereographic projection about the nodes' centre, which is conformal and has no seam. */
function flattening({ x, y }: MeshGrid): Triangulation['flatten'] {
  const centre = frameAt(centreOf(Array.from(x, (longitude, n) => [longitude, y[n]])), true);
  return (point) => {
    const { position } = frameAt(point, true);
    return [centre.east, centre.north].map((axis) =>
      div(dot(axis, position), add(1, dot(centre.position, position))),
    );
  };
}

/** Cuts off one corner after another, never across a dent or another corner. A convex polygon becomes a fan. */
function splitPolygon(face: number[], turn: (a: number, b: number, c: number) => number): number[][] {
  if (face.length <= 3) return face.length === 3 ? [face] : [];
  const sense = Math.sign(face.reduce((sum, node, k) => sum + turn(face[0], face.at(k - 1)!, node), 0));
  const cornerAt = (k: number) => [k, k + 1, k + 2].map((place) => face[place % face.length]);
  const canCut = ([a, b, c]: number[]) =>
    sense * turn(a, b, c) >= 0 &&
    face.every(
      (n) =>
        [a, b, c].includes(n) ||
        Math.min(...[turn(a, b, n), turn(b, c, n), turn(c, a, n)].map((t) => sense * t)) < 0,
    );
  // Only a polygon that crosses itself or has no area lacks such a corner.
  const first = Math.max(
    0,
    face.findIndex((_, k) => canCut(cornerAt(k))),
  );
  return [cornerAt(first), ...splitPolygon(face.toSpliced((first + 1) % face.length, 1), turn)];
}

/** Polygons are split, and triangles without area are dropped. */
export function triangulate(grid: MeshGrid, onSphere: boolean): Triangulation {
  const { x, y, faces, open } = grid;
  const flatten = onSphere ? flattening(grid) : (point: Value[]) => point;
  const flat = [x.slice(), y.slice()];
  x.forEach((_, n) => ([flat[0][n], flat[1][n]] = flatten([x[n], y[n]]) as number[]));
  const [X, Y] = flat;
  const [corners, cells]: number[][] = [[], []];
  const turn = (a: number, b: number, c: number) =>
    (X[b] - X[a]) * (Y[c] - Y[a]) - (X[c] - X[a]) * (Y[b] - Y[a]);
  const turnOnSphere = (...nodes: number[]) => {
    const [a, b, c] = nodes.map((n) => frameAt([x[n], y[n]], true).position);
    return a.reduce(
      (sum, value, k) => sum + value * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
      0,
    );
  };
  faces.forEach((face, cell) => {
    for (const [a, b, c] of splitPolygon(face, turn)) {
      const area = turn(a, b, c);
      if (
        !(
          Math.abs(area) >
          1e-10 * ((X[b] - X[a]) ** 2 + (Y[b] - Y[a]) ** 2 + (X[c] - X[a]) ** 2 + (Y[c] - Y[a]) ** 2)
        )
      )
        continue;
      // The triangle opposite the centre of a whole sphere's mesh is turned inside out, and would cover all others.
      if (onSphere && Math.hypot(X[a], Y[a]) > 1 && area * turnOnSphere(a, b, c) < 0) continue;
      corners.push(a, ...(area > 0 ? [b, c] : [c, b]));
      cells.push(cell);
    }
  });
  if (cells.length === 0) throw new InputError('No cell of the mesh has any area. Check its coordinates.');

  const neighbours = new Int32Array(corners.length).fill(-1);
  const unmatched = new Map<number, number>();
  corners.forEach((from, corner) => {
    const to = corners[nextCorner(corner)];
    const twin = unmatched.get(to * x.length + from);
    if (twin === undefined) return void unmatched.set(from * x.length + to, corner);
    unmatched.delete(to * x.length + from);
    neighbours[corner] = Math.floor(twin / 3);
    neighbours[twin] = Math.floor(corner / 3);
  });
  const boundary = [...unmatched.values()].map((corner) => {
    const [from, to] = [corners[corner], corners[nextCorner(corner)]];
    return { from, to, open: Boolean(open[from] && open[to]) };
  });
  return {
    x,
    y,
    triangles: Int32Array.from(corners),
    boundary,
    cells: Int32Array.from(cells),
    neighbours,
    flatten,
    flat,
  };
}

/**
 * Carries values from cells to nodes: at each node, the value of the plane that best fits the cells round it, and
 * on the boundary their neighbours too, so a linear field is kept. Beside a cell without a value it is the others' mean.
 */
export function nodeFitter(
  faces: number[][],
  { flat, boundary }: Triangulation,
): (cells: Float64Array) => Float64Array {
  const around = Array.from(flat[0], (): number[] => []);
  faces.forEach((face, cell) => face.forEach((node) => around[node].push(cell)));
  const centres = flat.map((values) =>
    faces.map((face) => face.reduce((sum, n) => sum + values[n], 0) / face.length),
  );
  const onBoundary = new Set(boundary.map(({ from }) => from));
  const widen = (cells: number[]) => [
    ...new Set(cells.flatMap((cell) => faces[cell].flatMap((n) => around[n]))),
  ];
  const stencils = around.map((cells, node) => (onBoundary.has(node) ? widen(cells) : cells));
  const weights = stencils.map((cells, node) => {
    const offsets = centres.map((values, a) => cells.map((cell) => values[cell] - flat[a][node]));
    const [meanX, meanY] = offsets.map(
      (values) => values.reduce((sum, value) => sum + value, 0) / cells.length,
    );
    const [dx, dy] = offsets.map((values, a) => values.map((value) => value - (a ? meanY : meanX)));
    const [xx, xy, yy] = [dot(dx, dx), dot(dx, dy), dot(dy, dy)] as number[];
    const determinant = xx * yy - xy * xy;
    if (!(determinant > 1e-6 * (xx + yy) ** 2)) return cells.map(() => 1 / cells.length);
    const [a, b] = [(yy * meanX - xy * meanY) / determinant, (xx * meanY - xy * meanX) / determinant];
    return cells.map((_, k) => 1 / cells.length - a * dx[k] - b * dy[k]);
  });
  return (values) =>
    flat[0].map((_, node) => {
      let fitted = 0;
      for (let k = 0; k < stencils[node].length; k++) fitted += weights[node][k] * values[stencils[node][k]];
      if (!Number.isNaN(fitted)) return fitted;
      const known = around[node].filter((cell) => !Number.isNaN(values[cell]));
      return known.reduce((sum, cell) => sum + values[cell], 0) / known.length;
    });
}
