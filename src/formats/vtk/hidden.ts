/** The points and cells that hold no data, though they have values: ParaView fills a resampled body with zeros. */
import { damaged } from '../dataset';
import type { Piece, VtkArray } from './piece';

/** The bits of vtkGhostType for a hidden point, and for a hidden cell or one that finer cells replace. */
const HIDDEN = { point: 2, cell: 32 | 8 };

/** 1 for each that is hidden. Nothing where none is. */
export function hiddenIn(
  { arrays, path }: Piece,
  location: VtkArray['location'],
  count: number,
): Uint8Array | undefined {
  let hidden: Uint8Array | undefined;
  for (const { name, read } of arrays.filter((array) => array.location === location)) {
    if (name !== 'vtkGhostType' && name !== 'vtkValidPointMask') continue;
    const flags = read();
    if (flags.length !== count)
      throw damaged(path, `${name} has ${flags.length} values for ${count} ${location}s`);
    flags.forEach((flag, i) => {
      if (name === 'vtkGhostType' ? flag & HIDDEN[location] : flag < 1)
        (hidden ??= new Uint8Array(count))[i] = 1;
    });
  }
  return hidden;
}
