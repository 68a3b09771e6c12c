/** What both of VTK's syntaxes are read into. Arrays are decoded when they are asked for. */
import { InputError } from '../../shared/errors';
import { damaged } from '../dataset';

export interface VtkArray {
  name: string;
  location: 'point' | 'cell';
  components: number;
  read(): Float64Array;
}

export interface CellList {
  /** Where each cell's points end in `connectivity`. */
  ends: Float64Array;
  connectivity: Float64Array;
  /** Absent for polygons. */
  types?: Float64Array;
  /** The faces of a polyhedron, where they are not its entry in `connectivity`. */
  facesOf?(cell: number): Float64Array[];
  /** The cells that come before these in the cell data, such as the vertices and lines of a surface. */
  skipped?: number;
}

export type Geometry = (
  | { axes: Float64Array[] }
  | { points: Float64Array; dimensions: number[] }
  | { points: Float64Array; cells: CellList }
) & {
  /** 1 for each that is to be left out of the mesh. A point takes its cells with it. */
  hidden?: Partial<Record<VtkArray['location'], Uint8Array>>;
};

export interface Piece {
  path: string;
  geometry(): Geometry;
  arrays: VtkArray[];
}

export interface VtkFile {
  pieces: Piece[];
  time?: number;
  /** The files that it refers to, by their paths from its folder. */
  members: { file: string; time?: number }[];
}

export const TIME_ARRAY = /^(TimeValue|TIME)$/i;

export function hasStrips(path: string): InputError {
  return new InputError(`${path} has triangle strips, which cannot be read. Triangulate them in ParaView.`);
}

/** The nodes of an image along each axis. */
export function imageAxes(
  first: number[],
  dimensions: number[],
  origin: number[],
  spacing: number[],
  path: string,
): Float64Array[] {
  return [0, 1, 2].map((a) => {
    if (!(Number.isInteger(dimensions[a]) && dimensions[a] >= 1 && dimensions[a] <= 2 ** 20))
      throw damaged(path, `it declares ${dimensions[a]} nodes along an axis`);
    return Float64Array.from({ length: dimensions[a] }, (_, i) => origin[a] + (first[a] + i) * spacing[a]);
  });
}

/** Splits lists that each start with their length. */
export function countedLists(values: Float64Array, path: string): Float64Array[] {
  const lists: Float64Array[] = [];
  for (let at = 0; at < values.length; at += values[at] + 1) {
    if (!(Number.isInteger(values[at]) && values[at] >= 0 && at + values[at] < values.length))
      throw damaged(path, 'a cell has more points than are listed');
    lists.push(values.subarray(at + 1, at + 1 + values[at]));
  }
  return lists;
}
