/** What every container format is reduced to: named arrays with attributes, whose values are read on demand. */
import { InputError } from '../shared/errors';

export type ElementType = `${'int' | 'uint'}${8 | 16 | 32 | 64}` | 'float32' | 'float64';

/** Numbers of a floating-point type come as a Float64Array, since an attribute's type can change its meaning. */
export type Attribute = string | number[] | Float64Array;

export type Attributes = Map<string, Attribute>;

/** A hyperslab: the first index and the number of entries along each dimension. */
export interface Slab {
  start: number[];
  count: number[];
}

export interface Variable {
  /** Within a group or a structure, a path such as `results/u`. */
  name: string;
  type: ElementType;
  /** In the order of storage: the last dimension varies fastest. */
  shape: number[];
  /** Absent where the container does not name dimensions. */
  dims?: string[];
  /** The program that wrote it lists the dimensions in the reverse order, as MATLAB does. */
  columnMajor?: boolean;
  attributes: Attributes;
  /** The stored numbers, not yet unpacked. No file stays open between calls. */
  read(slab: Slab): Float64Array;
}

/** An array of strings, such as the names of tracks. Its `dims` leave out that of the characters. */
export interface Labels extends Pick<Variable, 'name' | 'dims' | 'attributes'> {
  read(): string[];
}

/** Splits characters into strings of one width, without their padding. */
export function splitLabels(characters: Buffer, width: number): string[] {
  return Array.from({ length: width > 0 ? characters.length / width : 0 }, (_, n) =>
    characters
      .toString('utf8', n * width, (n + 1) * width)
      .split('\0', 1)[0]
      .trim(),
  );
}

export interface Dataset {
  path: string;
  format: string;
  /** The numeric arrays. */
  variables: Variable[];
  labels?: Labels[];
  /** The times that groups have as attributes, each as a scalar in its group. */
  groupTimes?: Variable[];
  /** Why some arrays are not among the variables. */
  omissions?: string[];
  /** The files that hold it, where `path` is a folder. */
  files?: string[];
}

export function product(lengths: readonly number[]): number {
  return lengths.reduce((a, b) => a * b, 1);
}

/** How far apart neighbours along each dimension lie in a row-major array. */
export function stridesOf(shape: readonly number[], elementSize = 1): number[] {
  return shape.map((_, d) => elementSize * product(shape.slice(d + 1)));
}

export function wholeOf({ shape }: Pick<Variable, 'shape'>): Slab {
  return { start: shape.map(() => 0), count: shape };
}

export function baseName({ name }: Variable): string {
  return name.slice(name.lastIndexOf('/') + 1);
}

/** Lists what belongs to a variable's dimensions as the program that wrote it would, and back again. */
export function asWritten<T>(variable: Variable, perDimension: T[]): T[] {
  return variable.columnMajor ? perDimension.toReversed() : perDimension;
}

/** Such as `u(time 3, lat 41, lon 81)`. */
export function signatureOf(variable: Variable): string {
  const lengths = variable.shape.map((length, d) => `${variable.dims?.[d] ?? ''} ${length}`.trim());
  return `${variable.name}(${asWritten(variable, lengths).join(', ')})`;
}

/** Calls `visit` with every index into an array of that shape, in row-major order. The array passed is reused. */
export function forEachIndex(shape: readonly number[], visit: (index: readonly number[]) => void): void {
  const index = shape.map(() => 0);
  for (let left = product(shape); left > 0; left--) {
    visit(index);
    for (let d = shape.length - 1; d >= 0 && ++index[d] === shape[d]; d--) index[d] = 0;
  }
}

const MOST_VALUES = 2 ** 27;

/** Refuses a size before anything is allocated for it: a damaged header may declare any. */
export function checkSize(values: number, what: string): void {
  if (values <= MOST_VALUES) return;
  throw new InputError(
    `${what} has ${values} values, and at most ${MOST_VALUES} are read at once. ` +
      'If that size is right, cut out the region that you need.',
  );
}

export function damaged(path: string, cause: string): InputError {
  return new InputError(`${path} is truncated or damaged: ${cause}. Copy or download it again.`);
}
