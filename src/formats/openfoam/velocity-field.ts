/** A volVectorField: a vector for each cell, and for the faces of those patches whose condition gives one. */
import { InputError } from '../../shared/errors';
import type { Warn } from '../cf/attributes';
import { damaged } from '../dataset';
import { normalOf } from '../resample/mesh';
import { wordOf, type Dictionary, type FoamFile, type Value } from './file';
import type { Patch, PolyMesh } from './poly-mesh';

export interface VelocityField {
  /** Three components a cell. */
  inside: Float64Array;
  /** For each patch, three components a face. Nothing where the values must be extrapolated from the cells. */
  patches: (Float64Array | undefined)[];
  /** For each patch, whether no fluid crosses it. */
  walls: boolean[];
}

const SLIPPING = /^(slip|symmetry|symmetryPlane)$/;
/** Across these the fluid goes on in other cells, or nothing varies. */
const COUPLED = /^(empty|wedge|processor|cyclic|nonConformal|overset)/;

/** Nothing where the entry is code or a macro, which only OpenFOAM can evaluate. */
function vectorsOf(
  entry: Value[] | Dictionary | undefined,
  count: number,
  path: string,
): Float64Array | undefined {
  if (!Array.isArray(entry)) return undefined;
  if (entry[0] === 'uniform') {
    const vector = entry.slice(2, 5).map(Number);
    return entry.length === 6 && vector.every(Number.isFinite)
      ? new Float64Array(3 * count).map((_, i) => vector[i % 3])
      : undefined;
  }
  const [, list] = entry;
  if (count === 0) return new Float64Array();
  if (!(list instanceof Float64Array)) return undefined;
  if (list.length === 3 * count) return list;
  throw new InputError(
    `${path} has ${list.length / 3} vectors where its mesh has ${count} cells or faces. It belongs to another mesh.`,
  );
}

/** Only what patch names are usually matched with is taken: another pattern might take without end to try. */
function matches(key: string, name: string): boolean {
  if (!key.startsWith('"') || /\)[*+{]/.test(key) || key.split(/[*+?]/).length > 8 || name.length > 80)
    return false;
  try {
    return new RegExp(`^(?:${key.slice(1, -1)})$`).test(name);
  } catch {
    return false;
  }
}

/** By name, then by group, then by the last pattern that matches. */
function conditionOf(conditions: Dictionary, { name, groups }: Patch): Dictionary {
  const key =
    [name, ...groups].find((word) => conditions.has(word)) ??
    [...conditions.keys()].findLast((word) => matches(word, name));
  const entry = conditions.get(key ?? '');
  return entry instanceof Map ? entry : new Map();
}

/** The vector in the cell behind each face, less its normal part if the fluid slips along the patch. */
function fromOwners(
  { points, faces, owner }: PolyMesh,
  { start, count }: Patch,
  inside: Float64Array,
  slips: boolean,
): Float64Array {
  const values = new Float64Array(3 * count);
  for (let face = start; face < start + count; face++) {
    const vector = inside.subarray(3 * owner[face], 3 * owner[face] + 3);
    const normal = slips ? normalOf(points, faces[face]) : [0, 0, 0];
    const across = normal.reduce((dot, part, a) => dot + part * vector[a], 0);
    values.set(
      vector.map((part, a) => part - across * normal[a]),
      3 * (face - start),
    );
  }
  return values;
}

export function readVelocityField(file: FoamFile, mesh: PolyMesh, warn: Warn): VelocityField {
  const { path } = file;
  const kind = wordOf(file.header, 'class');
  if (kind !== 'volVectorField')
    throw new InputError(`${path} is a ${kind}, not a vector in each cell. Set field to a volVectorField.`);
  const entries = file.dictionary();
  const dimensions = wordOf(entries, 'dimensions');
  if (/^\[ (-?\d+ ){5,7}\]$/.test(dimensions) && !/^\[ 0 1 -1( 0)* \]$/.test(dimensions))
    throw new InputError(
      `${path} has the dimensions ${dimensions}, which are not those of a velocity. Set field.`,
    );
  const resolve = (entry?: Value[] | Dictionary) => {
    const expand = (value: Value) => {
      const target = typeof value === 'string' && value.startsWith('$') && entries.get(value.slice(1));
      return Array.isArray(target) ? target : [value];
    };
    return Array.isArray(entry) && entry.length < 10
      ? entry.flatMap(expand).slice(0, 10).flatMap(expand)
      : entry;
  };
  const inside = vectorsOf(resolve(entries.get('internalField')), mesh.cells, path);
  if (!inside)
    throw new InputError(
      `${path} has no values for its cells, or takes them from code or another file, which is never run. Leave it out with skipSnapshots.`,
    );
  const conditions = entries.get('boundaryField');
  if (!(conditions instanceof Map)) throw damaged(path, 'it has no boundaryField');

  const types = mesh.patches.map((patch) => wordOf(conditionOf(conditions, patch), 'type') || patch.type);
  const patches = mesh.patches.map((patch, p) => {
    if (COUPLED.test(patch.type)) return undefined;
    const value = vectorsOf(resolve(conditionOf(conditions, patch).get('value')), patch.count, path);
    if (value) return value;
    if (types[p] === 'noSlip') return new Float64Array(3 * patch.count);
    if (types[p] === 'zeroGradient' || SLIPPING.test(types[p]))
      return fromOwners(mesh, patch, inside, types[p] !== 'zeroGradient');
    if (patch.count > 0)
      warn(
        `The patch ${patch.name} (${types[p]}) has no values at some times, so they were extrapolated from the cells.`,
      );
    return undefined;
  });
  return {
    inside,
    patches,
    walls: mesh.patches.map(
      ({ type }, p) => /wall$/i.test(type) || types[p] === 'noSlip' || SLIPPING.test(types[p]),
    ),
  };
}
