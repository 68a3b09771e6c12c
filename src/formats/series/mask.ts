/** Land that a variable of its own marks. */
import { InputError } from '../../shared/errors';
import type { Grid } from '../../shared/velocity';
import { textOf, type Warn } from '../cf/attributes';
import { readCoordinates } from '../cf/values';
import { baseName, signatureOf, stridesOf, type Variable } from '../dataset';
import { namedVariable } from '../detect/components';
import { longDimensions } from '../detect/placement';
import type { DataOptions } from '../options';
import type { Field } from './field';

/** The masks of ROMS, NEMO, FVCOM, SCHISM and PIVlab, best first: on the faces of u, on those of v, and at the centres. */
const ON_FACES = [
  ['wetdry_mask_u', 'mask_u', 'umask', 'umaskutil'],
  ['wetdry_mask_v', 'mask_v', 'vmask', 'vmaskutil'],
];
/** These are 1 where it is dry. */
const DRY_FLAGS = ['dryFlagNode', 'wetdry_node'];
const AT_CENTRES = [
  'wetdry_mask_rho',
  'mask_rho',
  'tmask',
  'tmaskutil',
  'bottom_level',
  'wet_cells',
  'wet_nodes',
  ...DRY_FLAGS,
  'typevector_original',
];

/** What a mask's attributes say that its ones mean. */
function meaningOf(mask: Variable): 'land' | 'water' | undefined {
  if (DRY_FLAGS.includes(baseName(mask))) return 'land';
  const said =
    textOf(mask, 'option_1') ||
    textOf(mask, 'flag_meanings').split(/\s+/)[1] ||
    /^(\w+)_binary_mask$/.exec(textOf(mask, 'standard_name'))?.[1];
  return /^(land|dry)/i.test(said ?? '')
    ? 'land'
    : /^(water|sea|ocean|wet)$/i.test(said ?? '')
      ? 'water'
      : undefined;
}

/** For each of the mask's dimensions, the field's. Mesh files name them their own way, so others are matched from the last by length. */
function alignment(
  mask: Variable,
  { variable, spatial, time }: Field,
  shifts: number[],
): (number | undefined)[] | undefined {
  const fits = (d: number, f: number) =>
    Math.abs(mask.shape[d] - variable.shape[f]) <= Math.abs(shifts[spatial.indexOf(f)] ?? 0);
  const matched: (number | undefined)[] = mask.shape.map(() => undefined);
  for (const d of longDimensions(mask).reverse()) {
    const byName = variable.dims?.indexOf(mask.dims?.[d] ?? '') ?? -1;
    // A month of days may be as long as NEMO's levels.
    const taken = /^(z|nav_lev)$/.test(mask.dims?.[d] ?? '') ? [...matched, time?.dimension] : matched;
    matched[d] =
      byName >= 0 ? byName : variable.shape.findLastIndex((_, f) => !taken.includes(f) && fits(d, f));
    if (!fits(d, matched[d])) return undefined;
  }
  return spatial.slice(0, 2).every((f) => matched.includes(f)) ? matched : undefined;
}

/** Along x and y, 1 where a component lies after the centre of its number, -1 where before it, and 0 where on it. */
function shiftsOf(grid: Grid, component: number, { geometry }: Field): number[] {
  const own = grid.type === 'mesh' ? undefined : grid.staggered;
  return [0, 1].map((a) => {
    if (!own || a !== component) return 0;
    const { indices } = geometry.axes[a];
    const end = (c: number) => (indices[0] < indices[1] ? own[c][a].values[0] : -own[c][a].values.at(-1)!);
    return Math.sign(end(a) - end(1 - a));
  });
}

/** NEMO's plane masks are also 0 at the points that repeat others, at the seam and the fold. The top level of the full mask is not. */
function withRepeats(mask: Variable, neighbours: Variable[]): Variable {
  const full = neighbours.find(
    ({ name, shape }) => `${name}util` === mask.name && String(shape.toSpliced(-3, 1)) === String(mask.shape),
  );
  if (!full) return mask;
  const read: Variable['read'] = ({ start, count }) => {
    const top = full.read({ start: start.toSpliced(-2, 0, 0), count: count.toSpliced(-2, 0, 1) });
    return mask.read({ start, count }).map((mark, n) => (top[n] === 1 ? 1 : mark));
  };
  return { ...mask, read };
}

function chooseMask(field: Field, component: number, shifts: number[], options: DataOptions, warn: Warn) {
  const { variable, neighbours, path } = field;
  const placed = (mask: Variable) => {
    const own = ON_FACES[component]?.includes(baseName(mask)) ? [0, 0] : shifts;
    const dimensions = alignment(mask, field, own);
    return dimensions ? [{ mask: withRepeats(mask, neighbours), dimensions, shifts: own }] : [];
  };
  if (options.mask) {
    const mask = namedVariable(neighbours, options.mask, 'mask', path);
    const [found] = placed(mask);
    if (found) return found;
    throw new InputError(
      `The option mask names ${signatureOf(mask)}, which does not fit ${signatureOf(variable)} in ${path}.`,
    );
  }
  // The wind blows over land too.
  const words = [
    baseName(variable),
    ...['standard_name', 'long_name', 'description'].map((name) => textOf(variable, name)),
  ].join(' ');
  if (options.mask === false || /wind|wnd|^[uv]10/i.test(words)) return undefined;
  const names = [...(shifts.some(Boolean) ? ON_FACES[component] : []), ...AT_CENTRES];
  const known = names.flatMap((name) => neighbours.filter((other) => baseName(other) === name));
  const others = neighbours.filter(
    (other) =>
      /^(land_?|sea_?)?mask$/i.test(baseName(other)) ||
      /^(land|sea)_binary_mask$/.test(textOf(other, 'standard_name')),
  );
  const isSea = /sea_water|current/i.test(words);
  const [found] = [...known, ...others.filter((other) => isSea && meaningOf(other))].flatMap(placed);
  const [unused] = others.flatMap(placed);
  if (found) warn(`Land was taken from ${found.mask.name}. Set mask to another variable, or to false.`);
  else if (unused)
    warn(
      `${unused.mask.name} was not applied. Set mask: '${unused.mask.name}' if it is 0 on land, or mask: false.`,
    );
  return found;
}

/** What sets a snapshot of the field to NaN on land, if there is a mask. A face is land if the cell on either side is. */
export function maskFor(field: Field, component: number, grid: Grid, options: DataOptions, warn: Warn) {
  const found = chooseMask(field, component, shiftsOf(grid, component, field), options, warn);
  if (!found) return undefined;
  const { mask, dimensions, shifts } = found;
  const { spatial, geometry } = field;
  const marksLand = meaningOf(mask) === 'land';
  // Without layers, ROMS marks a face between a wet cell and a dry one with the direction in which water may pass.
  const isSigned = baseName(mask).startsWith('wetdry_mask');
  return (values: Float64Array, timeIndex: number): void => {
    const first = field.startOf(timeIndex);
    const count = dimensions.map((f, d) => (f !== undefined && spatial.includes(f) ? mask.shape[d] : 1));
    const marks = readCoordinates(mask, {
      start: dimensions.map((f) => (f === undefined ? 0 : first[f])),
      count,
    });
    const strides = stridesOf(count);
    for (const side of shifts.some(Boolean) ? [0, 1] : [0]) {
      const [xs, ys, zs = [0]] = geometry.axes.map(({ indices }, a) => {
        const d = dimensions.indexOf(spatial[a] ?? -1);
        return indices.map((i) =>
          d < 0 ? 0 : strides[d] * Math.max(0, Math.min(count[d] - 1, i + side * (shifts[a] ?? 0))),
        );
      });
      let node = 0;
      for (const plane of zs) {
        for (const row of ys) {
          for (let i = 0; i < xs.length; i++, node++) {
            const mark = marks[plane + row + xs[i]];
            if (marksLand ? mark > 0.5 : !(mark > 0.5 || (isSigned && mark === -1))) values[node] = NaN;
          }
        }
      }
    }
  };
}
