/** Reads the nodes, cells and open boundary of a mesh. */
import { InputError } from '../../shared/errors';
import type { MeshGrid } from '../../shared/velocity';
import { numbersOf, textOf, type Warn } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import { baseName, checkSize, product, type Variable } from '../dataset';
import { namedVariable } from '../detect/components';
import type { Mesh } from '../detect/mesh';
import type { DataOptions } from '../options';
import { checkLatitudes } from './axes';
import type { Field } from './field';
import { unwrapLongitudes } from './sheet-geometry';

/** The lists of the open boundary's nodes in FVCOM and ADCIRC. */
const OPEN_NODES = /^(obc_nodes|nbdv)$/i;

function readWhole(variable: Variable, path: string): Float64Array {
  checkSize(product(variable.shape), `${variable.name} in ${path}`);
  return readCoordinates(variable);
}

/** The number of the first node. UGRID's default is 0, and the models that predate it count from 1. */
function startIndex(connectivity: Variable, stored: Float64Array, nodes: number, warn: Warn): number {
  const [stated] = numbersOf(connectivity, 'start_index');
  if (stated !== undefined) return stated;
  if (stored.includes(nodes)) return 1;
  if (stored.includes(0)) return 0;
  const first = textOf(connectivity, 'cf_role') ? 0 : 1;
  warn(`${connectivity.name} has no start_index, and was taken to count the nodes from ${first}.`);
  return first;
}

/** The cells' nodes counted from 0, and the number that the file gives its first node. */
function readFaces({ connectivity, cellDimension }: Mesh, nodes: number, path: string, warn: Warn) {
  const stored = readWhole(connectivity, path);
  const [cells, corners] = [connectivity.shape[cellDimension], connectivity.shape[1 - cellDimension]];
  const first = startIndex(connectivity, stored, nodes, warn);
  const faces = Array.from({ length: cells }, (_, cell) => {
    const listed = Array.from(
      { length: corners },
      (_, k) => stored[cellDimension === 0 ? cell * corners + k : k * cells + cell] - first,
    );
    // A triangle among quadrilaterals is padded with a fill value, or with a node again.
    const face = [...new Set(listed.filter((node) => node >= 0))];
    if (face.length >= 3 && face.every((node) => Number.isInteger(node) && node < nodes)) return face;
    throw new InputError(
      `Cell ${cell} of ${connectivity.name} in ${path} does not list three or more of the ${nodes} nodes, counted from ${first}. Mend it, or its start_index.`,
    );
  });
  return { faces, first };
}

function openNodes(
  field: Field,
  [x, y]: Float64Array[],
  first: number,
  { openBoundary }: DataOptions,
  warn: Warn,
): Uint8Array {
  const { neighbours, path, geometry } = field;
  if (Array.isArray(openBoundary)) {
    const open = new Uint8Array(x.length);
    for (const box of openBoundary) {
      const turned = (value: number) =>
        geometry.geographic ? value - 360 * Math.floor((value - box.x[0]) / 360) : value;
      const inside = [...x.keys()].filter(
        (n) => turned(x[n]) >= box.x[0] && turned(x[n]) <= box.x[1] && y[n] >= box.y[0] && y[n] <= box.y[1],
      );
      if (inside.length === 0)
        throw new InputError(`The box ${JSON.stringify(box)} of openBoundary holds no node of the mesh.`);
      for (const node of inside) open[node] = 1;
    }
    return open;
  }
  const list = openBoundary
    ? namedVariable(neighbours, openBoundary, 'openBoundary', path)
    : neighbours.find((other) => OPEN_NODES.test(baseName(other)));
  if (!list)
    warn(
      'The whole edge of the mesh was taken to be coast. Set openBoundary where it is open water, or to [] if it is nowhere.',
    );
  const open = new Uint8Array(x.length);
  for (const number of list ? readWhole(list, path) : []) {
    if (number - first >= x.length)
      throw new InputError(
        `${list?.name} in ${path} lists node ${number}, but the mesh has ${x.length}. Set openBoundary.`,
      );
    if (number >= first) open[number - first] = 1;
  }
  return open;
}

export function meshGrid(field: Field, mesh: Mesh, options: DataOptions, warn: Warn): MeshGrid {
  const { path, geometry } = field;
  const [x, y] = mesh.nodes.map((variable) => readWhole(variable, path));
  if (x.length !== y.length || !x.every((value, n) => Number.isFinite(value + y[n])))
    throw new InputError(
      `${mesh.nodes[0].name} and ${mesh.nodes[1].name} in ${path} do not place every node. Set x and y.`,
    );
  if (geometry.geographic) {
    checkLatitudes(mesh.nodes[1].name, y, path);
    unwrapLongitudes(x);
    if (mesh.onMap && options.x === undefined)
      warn(
        `The mesh was placed by ${mesh.nodes[0].name} and ${mesh.nodes[1].name}, with components east and north. Set x: '${mesh.onMap[0].name}' and y: '${mesh.onMap[1].name}' if the model ran on a map, whose axes they then follow.`,
      );
  }
  const { faces, first } = readFaces(mesh, x.length, path, warn);
  return {
    type: 'mesh',
    x,
    y,
    faces,
    location: mesh.location,
    open: openNodes(field, [x, y], first, options, warn),
  };
}
