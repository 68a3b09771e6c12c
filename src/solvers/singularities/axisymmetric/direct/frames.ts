import { linspace } from '../../../numerics/vector';
import type { Grid } from '../core/grid';
import { Patch } from './patch';
import type { Region } from './region';

export const OVERVIEW_SIDE = 81;
const ZOOM_SIDE = 121;
/** How many widths of the singular region a zoom shows on each side. */
export const ZOOM_REACH = 4;

type Fields = Record<'u' | 'w' | 'stream', Float32Array>;

/** A snapshot. Its fields are row-major in (z, r), with r rising. */
export interface Frame {
  /** The row of the record that it belongs to. */
  sample: number;
  /** The user asked for this time. */
  wanted: boolean;
  wallDistance: Float64Array;
  z: Float64Array;
  /** u and w keep all their digits, since another run may go on from them. */
  nodal: { u: Float64Array; w: Float64Array; stream: Float32Array };
  /** On an even grid over the whole cell. */
  overview: Fields;
  zoom: Fields & { vorticity: Float32Array; r: Float64Array; z: Float64Array };
  /** Along z through the middle of the singular region, at the nodes. */
  line: { u: Float64Array; w: Float64Array };
  region: Region;
}

export function frameOf(grid: Grid, region: Region, sample: number, wanted: boolean): Frame {
  const { radial, axial } = grid.mesh;
  const fields = [grid.u, grid.w, grid.stream];
  const named = (values: Float64Array[]): Fields => {
    const [u, w, stream] = values.map((each) => new Float32Array(each));
    return { u, w, stream };
  };
  const outward = (values: Float64Array) => {
    for (let start = 0; start < values.length; start += radial.last + 1)
      values.subarray(start, start + radial.last + 1).reverse();
    return values;
  };
  const nodal = fields.map((field) => outward(grid.unpack(field)));
  const patch = new Patch(grid, region, ZOOM_REACH, ZOOM_SIDE);
  const [u, w] = grid.resample([grid.u, grid.w], Float64Array.of(region.radial[0].centre), axial.x);
  return {
    sample,
    wanted,
    wallDistance: radial.x.toReversed(),
    z: axial.x,
    nodal: { u: nodal[0], w: nodal[1], stream: new Float32Array(nodal[2]) },
    overview: named(
      grid.resample(fields, linspace(1, 0, OVERVIEW_SIDE), linspace(0, axial.x[axial.last], OVERVIEW_SIDE)),
    ),
    zoom: {
      ...named([patch.u, patch.w, patch.stream]),
      vorticity: new Float32Array(patch.vorticity().size),
      r: patch.offsets[0],
      z: patch.offsets[1],
    },
    line: { u, w },
    region,
  };
}
