/** A polyMesh folder: points, faces, the cells on either side of each, and the patches of the boundary. */
import { InputError } from '../../shared/errors';
import { damaged } from '../dataset';
import { boundsOf } from '../resample/lattice';
import { componentsOf } from '../resample/mesh';
import { readParts, wordOf, type Dictionary, type FoamFile } from './file';

export interface Patch {
  name: string;
  type: string;
  groups: string[];
  start: number;
  count: number;
  /** The processor on its other side. */
  neighbour?: number;
}

export interface PolyMesh {
  points: Float64Array[];
  faces: Float64Array[];
  owner: Float64Array;
  neighbour: Float64Array;
  cells: number;
  patches: Patch[];
}

export const MESH_FILES = ['points', 'faces', 'owner', 'neighbour', 'boundary'];

function readFaces(file: FoamFile): Float64Array[] {
  if (wordOf(file.header, 'class') === 'faceCompactList') {
    const [starts, corners] = [file.list('label'), file.list('label')];
    if (starts.some((start, f) => !(start >= (starts[f - 1] ?? 0) && start <= corners.length)))
      throw damaged(file.path, 'its faces overlap');
    return Array.from(starts.subarray(1), (end, face) => corners.subarray(starts[face], end));
  }
  const count = file.count();
  file.need(count);
  file.expect('(');
  const faces = Array.from({ length: count }, () => {
    const face = file.list('label');
    file.need(face.length > 1000 ? Infinity : 0);
    return face;
  });
  file.expect(')');
  return faces;
}

function readPatches(file: FoamFile): Patch[] {
  const count = file.count();
  file.need(count);
  file.expect('(');
  return Array.from({ length: count }, () => {
    const name = file.word().replaceAll('"', '');
    file.expect('{');
    const entries: Dictionary = file.dictionary(1);
    const [start, faces] = ['startFace', 'nFaces'].map((key) => Number(wordOf(entries, key) || NaN));
    const type = wordOf(entries, 'type');
    const rank = wordOf(entries, 'neighbProcNo');
    const groups = [type, ...wordOf(entries, 'inGroups').split(' ')];
    return { name, type, groups, start, count: faces, neighbour: rank ? Number(rank) : undefined };
  });
}

function readPiece(files: FoamFile[]): PolyMesh {
  const points = componentsOf(files[0].list('vector'), 3);
  const faces = readFaces(files[1]);
  const [owner, padded] = [files[2].list('label'), files[3].list('label')];
  // Old versions list a neighbour of -1 for each face of the boundary.
  const neighbour = padded.filter((cell) => cell !== -1);
  const patches = readPatches(files[4]);
  const cells = Math.max(0, boundsOf(owner)[1] + 1, boundsOf(neighbour)[1] + 1);
  const isIndex = (value: number) => Number.isInteger(value) && value >= 0;
  let next = neighbour.length;
  const inOrder = patches.every(
    ({ start, count }) => isIndex(count) && start === next && (next += count) >= 0,
  );
  if (
    owner.length !== faces.length ||
    !inOrder ||
    next !== faces.length ||
    cells > faces.length ||
    !owner.every(isIndex) ||
    !neighbour.every(isIndex)
  ) {
    throw new InputError(
      `The faces, owners, neighbours and patches beside ${files[1].path} do not fit together. Run checkMesh, or copy the case again.`,
    );
  }
  return { points, faces, owner, neighbour, cells, patches };
}

/** `paths` are those of `MESH_FILES`. A collated mesh has a piece for each processor, and any other has one. */
export function readPolyMesh(paths: string[]): PolyMesh[] {
  const files = paths.map(readParts);
  const odd = files.findIndex(({ length }) => length !== files[0].length);
  if (odd >= 0) throw damaged(paths[odd], `it is not decomposed as ${paths[0]} is`);
  return files[0].map((_, piece) => readPiece(files.map((parts) => parts[piece])));
}
