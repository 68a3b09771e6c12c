/** Missing data and packing, as in sections 2.5.1 and 8.1 of the CF conventions. */
import { sizeOf } from '../containers/bytes';
import { wholeOf, type ElementType, type Slab, type Variable } from '../dataset';
import { numbersOf, textOf, type Warn } from './attributes';

/** What NetCDF leaves where nothing was written. Bytes have no such value, and floats' is beyond LARGEST. */
const DEFAULT_FILL: Partial<Record<ElementType, number>> = {
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
};

/** No measurement is this large: it is a fill value, declared or not. */
const LARGEST = 1e19;

const FILL_NAMES = /^_?(fill|missing|nodata)(_?value)?$/i;

function packingOf(variable: Variable) {
  const [scale = 1] = numbersOf(variable, 'scale_factor');
  const [offset = 0] = numbersOf(variable, 'add_offset');
  const unsigned = variable.type.startsWith('int') && textOf(variable, '_Unsigned').toLowerCase() === 'true';
  return { scale, offset, wrap: unsigned ? 2 ** (8 * sizeOf(variable.type)) : 0 };
}

/** An attribute may be more precise than its variable, as a double 1e20 is on floats. */
function asStored(variable: Variable, value: number): number {
  if (variable.type === 'float32') return Math.fround(value);
  return value < 0 ? value + packingOf(variable).wrap : value;
}

function fillValuesOf(variable: Variable): number[] {
  // Under a name that CF does not know, a zero may be no more than a writer's default.
  const fills = [...variable.attributes.keys()]
    .filter((name) => FILL_NAMES.test(name))
    .flatMap((name) =>
      numbersOf(variable, name).filter((fill) => fill !== 0 || /^(_FillValue|missing_value)$/.test(name)),
    );
  const implied = variable.dims && !variable.attributes.has('_FillValue') && DEFAULT_FILL[variable.type];
  if (implied && !packingOf(variable).wrap) fills.push(implied);
  const stored = fills.map((fill) => asStored(variable, fill));
  return variable.type === 'float64' ? [...stored, ...stored.map(Math.fround)] : stored;
}

/** The valid range, in stored numbers. */
function validRangeOf(variable: Variable): [number, number] {
  const range = numbersOf(variable, 'valid_range');
  const low = range[0] ?? numbersOf(variable, 'valid_min')[0] ?? -Infinity;
  const high = range[1] ?? numbersOf(variable, 'valid_max')[0] ?? Infinity;
  const { scale, offset } = packingOf(variable);
  // CF wants it packed, but some producers, such as the NCEP reanalysis, give it unpacked, as floats.
  const floating = ['valid_range', 'valid_min', 'valid_max'].some(
    (name) => variable.attributes.get(name) instanceof Float64Array,
  );
  const reach = Math.max(...[low, high].filter(Number.isFinite).map(Math.abs));
  const fitsUnpacked = reach <= Math.abs(offset) + Math.abs(scale) * 2 ** (8 * sizeOf(variable.type));
  if (floating && fitsUnpacked && variable.type.includes('int')) {
    const ends = [low, high].map((end) => (end - offset) / scale);
    return [Math.min(...ends) - 0.5, Math.max(...ends) + 0.5];
  }
  const stored = (end: number) => (Number.isFinite(end) ? asStored(variable, end) : end);
  return [stored(low), stored(high)];
}

function unpack(variable: Variable, values: Float64Array, [low, high]: [number, number]): Float64Array {
  const { scale, offset, wrap } = packingOf(variable);
  for (let i = 0; wrap && i < values.length; i++) if (values[i] < 0) values[i] += wrap;
  for (const fill of new Set(fillValuesOf(variable))) {
    for (let i = 0; i < values.length; i++) if (values[i] === fill) values[i] = NaN;
  }
  for (let i = 0; i < values.length; i++) {
    const stored = values[i];
    const valid = stored >= low && stored <= high && Math.abs(stored) < LARGEST;
    values[i] = valid ? stored * scale + offset : NaN;
  }
  return values;
}

/** Other conventions differ in whether a scale multiplies or divides, so none is applied. */
export function reportForeignScale(variable: Variable, warn: Warn): void {
  const { attributes, name, type } = variable;
  const scale = [...attributes.keys()].find(
    (key) =>
      /^(scal(e|ing)_?(factor)?|slope)$/i.test(key) && numbersOf(variable, key).some((value) => value !== 1),
  );
  if (scale && type.includes('int') && !attributes.has('scale_factor'))
    warn(
      `The attribute "${scale}" of ${name} was not applied. If it multiplies the values, rename it scale_factor.`,
    );
}

/** value = stored × scale_factor + add_offset, and NaN where it is missing or outside the valid range. */
export function readValues(variable: Variable, slab: Slab): Float64Array {
  return unpack(variable, variable.read(slab), validRangeOf(variable));
}

/** The same without the valid range, which on coordinates is often left stale by subsetting and joining. */
export function readCoordinates(variable: Variable, slab: Slab = wholeOf(variable)): Float64Array {
  return unpack(variable, variable.read(slab), [-Infinity, Infinity]);
}
