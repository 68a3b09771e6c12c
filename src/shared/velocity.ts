/** What readers of files hand to the solvers: velocity snapshots, with units already reconciled. */

export type Calendar = 'standard' | 'proleptic_gregorian' | 'julian' | 'noleap' | 'all_leap' | '360_day';

/** Ties model time to dates: time t is t days after `origin`, an ISO date and time in UTC in that calendar. */
export interface Clock {
  calendar: Calendar;
  origin: string;
}

export interface GridAxis {
  name: string;
  /** Strictly ascending node coordinates, evenly spaced or not. */
  values: Float64Array;
  /** The axis closes on itself after this length. The first node is not repeated at the end. */
  period?: number;
}

export interface RectilinearGrid {
  type: 'rectilinear';
  /** x, y and, in 3D, z. On a sphere x and y are degrees east and north. */
  axes: GridAxis[];
  /** Each component's own axes, where they differ. */
  staggered?: GridAxis[][];
}

/** Rows and columns that curve, as on a map projection or in an ocean model. */
export interface CurvilinearGrid {
  type: 'curvilinear';
  /** The column and the row, each counted from 0, and in 3D z. The columns may close on themselves. */
  axes: GridAxis[];
  /** Each component's own axes, where they differ: a face between columns 0 and 1 is at 0.5. */
  staggered?: GridAxis[][];
  /** Each node's position, the column varying fastest. NaN where it has none. */
  x: Float64Array;
  y: Float64Array;
  /** At each node, the directions of u and of v, in radians anticlockwise from east. Absent if they are east and north. */
  directions?: [Float64Array, Float64Array];
}

export interface MeshGrid {
  type: 'mesh';
  x: Float64Array;
  y: Float64Array;
  /** The nodes round each cell, a convex polygon, counted from 0. */
  faces: number[][];
  location: 'node' | 'cell';
  /** 1 at each node where the mesh may end in open water. An edge of the mesh is coast unless both its ends are. */
  open: Uint8Array;
}

export type Grid = RectilinearGrid | CurvilinearGrid | MeshGrid;

/** For each of some ascending positions, the nearest node of the axis. */
export function nearestNodes({ values }: GridAxis, positions: ArrayLike<number>): number[] {
  let node = 0;
  return Array.from(positions, (position) => {
    while (values[node + 1] - position < position - values[node]) node++;
    return node;
  });
}

export interface InputFile {
  path: string;
  bytes: number;
  sha256: string;
}

export interface VelocityData {
  grid: Grid;
  /** What a particle does at land. Default `'stop'`. */
  coast?: 'stop' | 'slide';
  /** The sphere's radius in the length unit of the velocities. Absent for plane data. */
  radius?: number;
  /** Velocities are in `length` per `time`; with a clock, `time` is `'day'`. Absent where the data have none. */
  units: { length?: string; time?: string };
  /** Ascending snapshot times. One snapshot is a steady flow. */
  times: Float64Array;
  clock?: Clock;
  /** One array a component (east and north on a sphere, unless the grid has `directions`), x varying fastest, NaN on land and where missing. */
  read(snapshot: number): Promise<Float64Array[]>;
  /** Hands back what `read` gave, once nothing uses it, to be filled again. */
  recycle?(components: Float64Array[]): void;
  /** Every file that the data come from. */
  paths: string[];
  /** Each assumption that was made in reading them. Reading a snapshot may add to it. */
  warnings: string[];
}
