/** Turns VTK's cells into a mesh of faces. */
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { checkSize, damaged, product, stridesOf } from '../dataset';
import { componentsOf, flatten, MeshBuilder, thinAxisOf, type Mesh } from '../resample/mesh';
import { joinArrays } from '../resample/plane';
import { countedLists, type CellList, type Geometry } from './piece';

const table = (faces: string) =>
  faces.split(' ').map((face) => [...face].map((digit) => parseInt(digit, 16)));

const [PIXEL, VOXEL, POLYGON, POLYHEDRON] = [8, 11, 7, 42];

/** The corners round each face, for each type of cell and then its quadratic forms, which list their corners first. */
const SHAPES: [types: number[], faces: number[][]][] = [
  [[5, 22, 34, 69], table('01 12 20')],
  [[9, 23, 28, 70], table('01 12 23 30')],
  [[PIXEL], table('01 13 32 20')],
  [[10, 24, 71], table('012 013 123 023')],
  [[12, 25, 29, 72], table('0123 4567 0154 1265 2376 3047')],
  [[VOXEL], table('0132 4576 0154 1375 3267 2046')],
  [[13, 26, 32, 73], table('012 345 0143 1254 2035')],
  [[15], table('01234 56789 0165 1276 2387 3498 4059')],
  [[16], table('012345 6789ab 0176 1287 2398 34a9 45ba 506b')],
  [[14, 27], table('0123 014 124 234 304')],
];
const FACES = new Map(SHAPES.flatMap(([types, faces]) => types.map((type) => [type, faces])));

function facesOfCell(
  { ends, connectivity, types, facesOf }: CellList,
  cell: number,
  path: string,
): ArrayLike<number>[] {
  if (!(ends[cell] >= (ends[cell - 1] ?? 0) && ends[cell] <= connectivity.length))
    throw damaged(path, 'its cells overlap in the list of their points');
  const points = connectivity.subarray(ends[cell - 1] ?? 0, ends[cell]);
  const type = types ? types[cell] : POLYGON;
  // Vertices and lines hold no fluid.
  if (type <= 4 || type === 21) return [];
  if (type === POLYGON) return Array.from(points, (point, k) => [point, points[(k + 1) % points.length]]);
  if (type === POLYHEDRON) return facesOf?.(cell) ?? countedLists(points.subarray(1), path);
  const faces = FACES.get(type);
  if (!faces)
    throw new InputError(
      `${path} has cells of VTK's type ${type}, which cannot be read. Tetrahedralize or triangulate them in ParaView.`,
    );
  return faces.map((face) => face.map((corner) => points[corner]));
}

function gridPoints(axes: Float64Array[], path: string): Float64Array {
  const sizes = axes.map(({ length }) => length);
  checkSize(3 * product(sizes), `The grid of ${path}`);
  const strides = stridesOf(sizes.toReversed()).reverse();
  return new Float64Array(3 * product(sizes)).map(
    (_, i) => axes[i % 3][Math.floor(i / 3 / strides[i % 3]) % sizes[i % 3]],
  );
}

function structuredCells(dimensions: number[]): CellList {
  const long = [0, 1, 2].filter((a) => dimensions[a] > 1);
  const strides = stridesOf(dimensions.toReversed()).reverse();
  const corners = 2 ** long.length;
  const connectivity: number[] = [];
  for (let point = 0; point < product(dimensions); point++) {
    if (long.some((a) => Math.floor(point / strides[a]) % dimensions[a] === dimensions[a] - 1)) continue;
    for (let corner = 0; corner < corners; corner++)
      connectivity.push(long.reduce((sum, a, bit) => sum + ((corner >> bit) & 1) * strides[a], point));
  }
  const ends = new Float64Array(connectivity.length / corners).map((_, cell) => corners * (cell + 1));
  return {
    ends,
    connectivity: Float64Array.from(connectivity),
    types: ends.map(() => [0, 0, PIXEL, VOXEL][long.length]),
  };
}

export function pointCount(geometry: Geometry, path: string): number {
  if ('axes' in geometry) return product(geometry.axes.map(({ length }) => length));
  const count = geometry.points.length / 3;
  const fits =
    !('dimensions' in geometry) ||
    (product(geometry.dimensions) === count &&
      geometry.dimensions.every((n) => Number.isInteger(n) && n > 0));
  if (!fits || !Number.isInteger(count)) throw damaged(path, 'its points do not fit its dimensions');
  return count;
}

export function cellTotal(geometry: Geometry): number {
  if ('cells' in geometry) return (geometry.cells.skipped ?? 0) + geometry.cells.ends.length;
  return product(
    ('axes' in geometry ? geometry.axes.map(({ length }) => length) : geometry.dimensions).map((nodes) =>
      Math.max(1, nodes - 1),
    ),
  );
}

/** The pieces side by side, with their points and cells in the order of their data. A plane mesh loses its thin axis. */
export function meshOf(pieces: Geometry[], path: string, warn: Warn): { mesh: Mesh; thin?: number } {
  const lists = pieces.map((piece) => ('axes' in piece ? gridPoints(piece.axes, path) : piece.points));
  const points = componentsOf(joinArrays(lists), 3);
  const thin = thinAxisOf(points);
  if (thin !== undefined && points[thin].some((depth) => depth !== points[thin][0]))
    warn(`The mesh is at most one cell thick along ${'xyz'[thin]}, and was taken to hold a plane flow.`);
  const mesh = new MeshBuilder(points, path);
  let [offset, used] = [0, 0];
  pieces.forEach((piece, p) => {
    const cells =
      'cells' in piece
        ? piece.cells
        : structuredCells('axes' in piece ? piece.axes.map(({ length }) => length) : piece.dimensions);
    const { cell: hiddenCells, point: hiddenPoints } = piece.hidden ?? {};
    for (let cell = -(cells.skipped ?? 0); cell < cells.ends.length; cell++) {
      // In a volume, a polygon is part of the boundary and no cell.
      let faces =
        cell < 0 || hiddenCells?.[cell + (cells.skipped ?? 0)]
          ? []
          : facesOfCell(cells, cell, path).filter(({ length }) => length > 2 || thin !== undefined);
      if (hiddenPoints && faces.some((face) => Array.from(face).some((point) => hiddenPoints[point])))
        faces = [];
      for (const face of faces) mesh.addFace(Array.from(face, (point) => point + offset));
      used += faces.length;
      mesh.endCell();
    }
    offset += lists[p].length / 3;
  });
  if (used === 0)
    throw new InputError(
      `${path} has neither volume cells nor polygons in a coordinate plane. Export the volume or a slice along the axes, or save points as CSV.`,
    );
  return { mesh: thin === undefined ? mesh.finish() : flatten(mesh.finish(), thin, path), thin };
}
