/** Gives each dimension of a field its meaning. */
import { InputError } from '../../shared/errors';
import { textOf, unitOf, type Warn } from '../cf/attributes';
import { asWritten, baseName, checkSize, signatureOf, type Variable } from '../dataset';
import type { DataOptions } from '../options';
import { namedVariable } from './components';
import { findCurved, type Curved } from './curved';
import { findMesh, type Mesh } from './mesh';
import { place, type Placement } from './placement';
import { findProjected } from './projected';
import { geographicRole, isReferenceTime, roleOf, roleOfName, ROLES, type Role } from './roles';
import { atSelection } from './selection';
import { reportStandIns } from './stand-ins';
import { layersAlong } from './vertical';

export interface Coordinate {
  /** Absent where the data have no coordinate for this dimension, and `values` count its entries. */
  variable?: Variable;
  values: Float64Array;
  /** Absent for a scalar. */
  dimension?: number;
  /** The values label a model's layers, and are no heights. */
  isLayers?: boolean;
}

/** On a `surface`, x and y count its columns and rows, or x its nodes or cells. */
export type Layout = Record<'x' | 'y', Coordinate> &
  Partial<Record<Role, Coordinate>> & { surface?: Curved | Mesh };

/** A variable, with those that may be its coordinates. */
export interface Located {
  path: string;
  variable: Variable;
  neighbours: Variable[];
}

function unplaced({ path, variable }: Located, kind: string): InputError {
  return new InputError(
    `${variable.name} in ${path} is on ${kind}. List the file that holds its grid, or name its coordinates with the options x and y.`,
  );
}

function surfaceCoordinates(
  { variable, path }: Located,
  surface: Curved | Mesh,
): Record<'x' | 'y', Coordinate> {
  const variables = surface.kind === 'mesh' ? surface.nodes : (surface.own ?? surface.centres)!.variables;
  const [x, y] = variables.map((coordinate, a) => {
    const dimension = surface.dimensions.at(a);
    const length = dimension === undefined ? 1 : variable.shape[dimension];
    checkSize(length, `The grid of ${path}`);
    return { variable: coordinate, dimension, values: new Float64Array(length).map((_, i) => i) };
  });
  return { x, y };
}

/** The higher, the better a candidate's claim to be the field's coordinate. */
function claimOf({ variable, dimensions, values }: Placement, field: Variable): number {
  const name = baseName(variable);
  const groupOf = (path: string) => path.slice(0, path.lastIndexOf('/') + 1);
  const reasons = [
    values.length > 1,
    geographicRole(variable) !== undefined,
    groupOf(variable.name) === groupOf(field.name),
    dimensions.length > 0,
    !isReferenceTime(variable),
    // NEMO's time_counter may merely count, and leave the dates to time_centered.
    roleOf(variable) === 'time' && unitOf(variable) !== undefined,
    field.dims?.includes(name),
    textOf(field, 'coordinates').split(/\s+/).includes(name),
    textOf(variable, 'standard_name') === 'time',
    roleOfName(name) !== undefined,
  ];
  return reasons.reduce((claim: number, reason) => 2 * claim + (reason ? 1 : 0), 0);
}

/** A pressure or a height at each time, such as WRF's P_TOP, is no vertical axis. */
function variesInTime({ dimensions }: Placement, { dims }: Variable): boolean {
  return dimensions.length === 1 && roleOfName(dims?.[dimensions[0]] ?? '') === 'time';
}

function findCoordinate(field: Located, role: Role, options: DataOptions): Placement | undefined {
  const { variable, neighbours, path } = field;
  const given = options[role];
  const taken = [variable.name, ...ROLES.map((other) => options[other])];
  const horizontal = role === 'x' || role === 'y';
  const candidates =
    given === undefined
      ? neighbours.filter((other) => roleOf(other) === role && !taken.includes(other.name))
      : [namedVariable(neighbours, given, role, path)];
  // A full array called T or Z is a temperature or a height, and too large to read just to learn that.
  const plausible = (other: Variable) =>
    given !== undefined ||
    horizontal ||
    other.shape.filter((n) => n > 1).length <= (role === 'z' && !other.dims ? 3 : 1);
  const placed = candidates.filter(plausible).map((other) => place(other, variable));
  if (horizontal && placed.includes('curved'))
    throw unplaced(field, 'a curved grid whose positions were not found');
  const fitting = placed
    .filter((placement) => typeof placement === 'object')
    .filter(({ values }) => !horizontal || values.length > 1)
    .filter((placement) => role !== 'z' || given !== undefined || !variesInTime(placement, variable))
    .sort((a, b) => claimOf(b, variable) - claimOf(a, variable));
  const [best, next] = fitting;
  if (given !== undefined && !best) {
    throw new InputError(
      `The option ${role} names ${signatureOf(candidates[0])}, which is not an axis of ${signatureOf(variable)} in ${path}.`,
    );
  }
  const tied = next && claimOf(next, variable) === claimOf(best, variable);
  if (tied && String(next.values) !== String(best.values) && (role !== 'z' || best.values.length > 1)) {
    throw new InputError(
      `Both ${best.variable.name} and ${next.variable.name} could be the ${role} axis in ${path}. Set the option ${role}.`,
    );
  }
  return best;
}

/** Every way to give each coordinate a dimension of its own. */
function assignments(choices: number[][], taken: number[] = []): number[][] {
  if (taken.length === choices.length) return [taken];
  return choices[taken.length]
    .filter((dimension) => !taken.includes(dimension))
    .flatMap((dimension) => assignments(choices, [...taken, dimension]));
}

function statedOrder({ variable, path }: Located, { order }: DataOptions): Role[] | undefined {
  if (order && (order.length !== variable.shape.length || new Set(order).size !== order.length)) {
    throw new InputError(
      `The option order must name each dimension of ${signatureOf(variable)} in ${path} once.`,
    );
  }
  return order && asWritten(variable, order);
}

function placeCoordinates(
  field: Located,
  options: DataOptions,
  surface?: Curved | Mesh,
): Partial<Record<Role, Coordinate>> {
  const { variable, path } = field;
  const order = statedOrder(field, options);
  const found = ROLES.slice(surface ? 2 : 0).flatMap((role) => {
    const placement = findCoordinate(field, role, options);
    const dimensions = placement?.dimensions.filter((d) => !surface?.dimensions.includes(d)) ?? [];
    // A depth at each node of a mesh is that of the sea floor.
    const isAxis = placement && (dimensions.length > 0 || placement.dimensions.length === 0);
    return isAxis ? [{ role, ...placement, dimensions }] : [];
  });
  const spanning = found.filter(({ dimensions }) => dimensions.length > 0);
  const ways = assignments(
    spanning.map(({ role, dimensions }) => dimensions.filter((d) => !order || order[d] === role)),
  );
  if (ways.length === 0 && !order)
    throw unplaced(field, 'scattered points, or an unstructured mesh whose cells were not found');
  if (ways.length !== 1) {
    const lengths = spanning.map((c) => `${c.variable.name} has ${c.values.length}`).join(', ');
    throw new InputError(
      `${order ? 'The option order does not fit' : 'Equal lengths hide the order of'} the dimensions of ` +
        `${signatureOf(variable)} in ${path} (${lengths}). Set order, such as ['y', 'x', 'time'].`,
    );
  }
  return Object.fromEntries(
    found.map((c) => [
      c.role,
      { variable: c.variable, values: c.values, dimension: ways[0][spanning.indexOf(c)] },
    ]),
  );
}

export function findLayout(located: Located, options: DataOptions, warn: Warn): Layout {
  const field = atSelection(located, options);
  const { variable, path } = field;
  if (variable.shape.includes(0))
    throw new InputError(`${signatureOf(variable)} in ${path} holds no values.`);
  const surface = findMesh(field, options) ?? findCurved(field, options);
  const layout = {
    ...placeCoordinates(field, options, surface),
    ...(surface && surfaceCoordinates(field, surface)),
  };
  const order = statedOrder(field, options);
  const isFree = (d: number) => !ROLES.some((role) => layout[role]?.dimension === d);
  const free = variable.shape.map((_, d) => d).filter((d) => isFree(d) && variable.shape[d] > 1);

  for (const dimension of free) {
    const isModel = surface ?? (layout.x?.variable && geographicRole(layout.x.variable));
    const layers = isModel && layout.z?.dimension === undefined && layersAlong(field, dimension);
    if (layers) {
      layout.z = layers;
      continue;
    }
    const named = roleOfName(variable.dims?.[dimension] ?? '');
    const onlyFrames = !variable.dims && free.length === 1 && layout.x && layout.y;
    const role = order?.[dimension] ?? (named === 'time' || onlyFrames ? 'time' : undefined);
    if (!role || layout[role]?.dimension !== undefined) continue;
    checkSize(variable.shape[dimension], `The ${role} axis in ${path}`);
    layout[role] = { dimension, values: new Float64Array(variable.shape[dimension]).map((_, i) => i) };
    if (role !== 'time') warn(`The data have no ${role} coordinate, so ${role} counts grid points from 0.`);
  }
  const { x, y } = layout;
  if (!x || !y) {
    throw new InputError(
      `No ${x ? 'y' : 'x'} coordinate of two or more points was found for ${signatureOf(variable)} in ${path}. ` +
        'Name the coordinates with the options x and y, and list their file if they have their own. ' +
        'If there are none, set order to count grid points.',
    );
  }
  reportStandIns(field, { ...layout, x, y }, options, warn);
  const projected = surface ? undefined : findProjected(field, { x, y }, options, warn);
  return {
    ...layout,
    x,
    y,
    ...(projected && surfaceCoordinates(field, projected)),
    surface: surface ?? projected,
  };
}
