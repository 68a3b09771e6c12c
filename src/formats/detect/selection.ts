/** Coordinates that differ along a dimension of which the option `select` takes one entry. */
import { textOf } from '../cf/attributes';
import type { Variable } from '../dataset';
import type { DataOptions } from '../options';
import type { Located } from './layout';
import { longDimensions } from './placement';
import { roleOf } from './roles';

function entryOf(variable: Variable, select: Map<string, number>): Variable {
  const entries = variable.shape.map((length, d) => {
    const entry = select.get(variable.dims?.[d] ?? '');
    return entry !== undefined && entry < length ? entry : undefined;
  });
  return {
    ...variable,
    shape: variable.shape.map((length, d) => (entries[d] === undefined ? length : 1)),
    read: ({ start, count }) => variable.read({ start: start.map((first, d) => entries[d] ?? first), count }),
  };
}

/** Each tile of a cubed sphere has its own positions, and each step of a forecast its own times. */
export function atSelection(field: Located, { select }: DataOptions): Located {
  if (!select) return field;
  const entries = new Map(Object.entries(select));
  const isCoordinate = (other: Variable) =>
    longDimensions(other).length > 1 &&
    (roleOf(other) === 'x' || roleOf(other) === 'y' || textOf(other, 'standard_name') === 'time');
  return {
    ...field,
    neighbours: field.neighbours.map((other) => (isCoordinate(other) ? entryOf(other, entries) : other)),
  };
}
