/** Finds the unstructured mesh that a field is on: by the UGRID conventions, or by the names that FVCOM, ADCIRC and SCHISM use. */
import { InputError } from '../../shared/errors';
import { textOf } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import { baseName, signatureOf, type Variable } from '../dataset';
import type { DataOptions } from '../options';
import { namedVariable } from './components';
import type { Located } from './layout';
import { longDimensions } from './placement';
import { geographicRole, listsCells, roleOf } from './roles';

export interface Mesh {
  kind: 'mesh';
  /** The field's dimension that counts the nodes or the cells. */
  dimensions: number[];
  location: 'node' | 'cell';
  nodes: Variable[];
  /** The nodes' x and y on a map, where the file has those as well. */
  onMap?: Variable[];
  connectivity: Variable;
  /** The dimension of `connectivity` that counts the cells. */
  cellDimension: number;
}

const MOST_CORNERS = 12;

export function findMesh({ variable, neighbours, path }: Located, options: DataOptions): Mesh | undefined {
  const named = (name: string) => neighbours.find((other) => baseName(other) === name);
  const topologies = neighbours.filter((other) => textOf(other, 'face_node_connectivity'));
  const topology = topologies.find((other) => baseName(other) === textOf(variable, 'mesh')) ?? topologies[0];
  const connectivity =
    (topology && named(textOf(topology, 'face_node_connectivity'))) ?? neighbours.find(listsCells);
  if (connectivity?.shape.length !== 2) return undefined;
  const { shape, dims } = connectivity;
  const stated = topology ? (dims?.indexOf(textOf(topology, 'face_dimension')) ?? -1) : -1;
  const cellDimension =
    stated >= 0 ? stated : shape[1] >= 3 && shape[1] <= MOST_CORNERS && (shape[0] !== 3 || topology) ? 0 : 1;
  if (shape[1 - cellDimension] < 3 || shape[1 - cellDimension] > MOST_CORNERS) return undefined;

  const shares = (a: Variable, d: number, b: Variable, e: number) =>
    a.shape[d] === b.shape[e] && (!a.dims || !b.dims || a.dims[d] === b.dims[e]);
  const vectors = neighbours.filter(
    (other) =>
      longDimensions(other).length === 1 &&
      !shares(other, longDimensions(other)[0], connectivity, cellDimension),
  );
  const declared = (topology ? textOf(topology, 'node_coordinates').split(/\s+/) : []).flatMap(
    (name) => named(name) ?? [],
  );
  const pairIn = (among: Variable[], roleIn: typeof roleOf) =>
    ['x', 'y'].flatMap((role) => among.find((other) => roleIn(other) === role) ?? []);
  const projected = (other: Variable) => (geographicRole(other) ? undefined : roleOf(other));
  const isFilled = (pair: Variable[]) => pair.length === 2 && readCoordinates(pair[0]).some(Boolean);
  const chosen = (['x', 'y'] as const).flatMap((role) =>
    options[role] === undefined ? [] : namedVariable(neighbours, options[role], role, path),
  );
  // UGRID lists the nodes' coordinates in any order, and may add their elevation. FVCOM writes both kinds of
  // coordinates, and leaves those that a run did not use at zero.
  const nodes = [
    chosen,
    pairIn(declared, geographicRole),
    pairIn(declared, roleOf),
    declared.filter((other) => roleOf(other) !== 'z'),
    pairIn(vectors, geographicRole),
    pairIn(vectors, roleOf),
  ].find(isFilled);
  if (!nodes)
    throw new InputError(
      `${path} has the mesh ${connectivity.name}, but no positions of its nodes. Name them with the options x and y.`,
    );

  const along = (other: Variable, dimension: number) =>
    variable.shape.findLastIndex((_, d) => shares(variable, d, other, dimension));
  const [onCells, onNodes] = [
    along(connectivity, cellDimension),
    along(nodes[0], longDimensions(nodes[0])[0]),
  ];
  if (Math.max(onCells, onNodes) < 0) {
    if (!textOf(variable, 'mesh')) return undefined;
    throw new InputError(
      `${signatureOf(variable)} in ${path} is at neither the nodes nor the cells of its mesh. Set u and v to components that are.`,
    );
  }
  const location = onCells >= 0 ? 'cell' : 'node';
  return {
    kind: 'mesh',
    dimensions: [onCells >= 0 ? onCells : onNodes],
    location,
    nodes,
    onMap: [pairIn(declared, projected), ['x', 'y'].flatMap((name) => named(name) ?? [])].find(
      (pair) => pair[0] !== nodes[0] && String(pair[0]?.shape) === String(nodes[0].shape) && isFilled(pair),
    ),
    connectivity,
    cellDimension,
  };
}
