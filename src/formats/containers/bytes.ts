/** Bounds-checked access to the bytes of a file, and to the arrays that lie uncompressed among them. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError, messageOf } from '../../shared/errors';
import { damaged, forEachIndex, product, stridesOf, type ElementType, type Slab } from '../dataset';
import { spareArray } from './spare';

export interface Bytes {
  path: string;
  size: number;
  at(offset: number, length: number): Buffer;
  /** The same, but good only until the next call, and so without leaving garbage. For up to `PIECE` bytes. */
  glance?(offset: number, length: number): Buffer;
}

/** Lends bytes for the length of one call. */
export type Source = <T>(use: (bytes: Bytes) => T) => T;

export function checkRange(
  { path, size }: Pick<Bytes, 'path' | 'size'>,
  offset: number,
  length: number,
): void {
  if (offset >= 0 && length >= 0 && offset + length <= size) return;
  throw damaged(path, `it declares data up to byte ${offset + length}, but ends at byte ${size}`);
}

export function bytesOf(path: string, buffer: Buffer): Bytes {
  const at = (offset: number, length: number) => {
    checkRange({ path, size: buffer.length }, offset, length);
    return buffer.subarray(offset, offset + length);
  };
  return { path, size: buffer.length, at };
}

export function unreadable(path: string, error: unknown): InputError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') return new InputError(`${path} does not exist.`);
  return new InputError(
    `${path} cannot be read: ${code === 'EACCES' ? 'permission denied' : messageOf(error)}.`,
  );
}

/** Short reads are served from a window of this size, so that headers and strided arrays need few system calls. */
const WINDOW = 1 << 15;
const PIECE = 1 << 18;
let piece: Buffer | undefined;

/** Opens a file for the length of one call. */
export function withFile<T>(path: string, use: (bytes: Bytes) => T): T {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (error) {
    throw unreadable(path, error);
  }
  let window: Buffer = Buffer.alloc(0);
  try {
    const { size } = fstatSync(descriptor);

    const filled = (buffer: Buffer, offset: number) => {
      for (let done = 0; done < buffer.length;) {
        const got = readSync(
          descriptor,
          buffer,
          done,
          Math.min(buffer.length - done, 2 ** 30),
          offset + done,
        );
        if (got === 0) throw damaged(path, 'it shrank while it was being read');
        done += got;
      }
      return buffer;
    };
    let windowStart = 0;
    const at = (offset: number, length: number) => {
      checkRange({ path, size }, offset, length);
      if (offset < windowStart || offset + length > windowStart + window.length) {
        window = filled(Buffer.allocUnsafe(Math.min(Math.max(length, WINDOW), size - offset)), offset);
        windowStart = offset;
      }
      return window.subarray(offset - windowStart, offset - windowStart + length);
    };
    const glance = (offset: number, length: number) => {
      if (length < WINDOW) return at(offset, length);
      checkRange({ path, size }, offset, length);
      return filled((piece ??= Buffer.alloc(PIECE)).subarray(0, length), offset);
    };
    return use({ path, size, at, glance });
  } finally {
    closeSync(descriptor);
    // Readers' closures outlive this call, and a long series must not keep a window for each file.
    window = Buffer.alloc(0);
  }
}

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

const ELEMENTS: Record<ElementType, [size: number, get: Getter]> = {
  int8: [1, (view, at) => view.getInt8(at)],
  uint8: [1, (view, at) => view.getUint8(at)],
  int16: [2, (view, at, little) => view.getInt16(at, little)],
  uint16: [2, (view, at, little) => view.getUint16(at, little)],
  int32: [4, (view, at, little) => view.getInt32(at, little)],
  uint32: [4, (view, at, little) => view.getUint32(at, little)],
  int64: [8, (view, at, little) => Number(view.getBigInt64(at, little))],
  uint64: [8, (view, at, little) => Number(view.getBigUint64(at, little))],
  float32: [4, (view, at, little) => view.getFloat32(at, little)],
  float64: [8, (view, at, little) => view.getFloat64(at, little)],
};

export function sizeOf(type: ElementType): number {
  return ELEMENTS[type][0];
}

export function elementTypeNamed(name: string): ElementType | undefined {
  return Object.hasOwn(ELEMENTS, name) ? (name as ElementType) : undefined;
}

export interface Encoding {
  type: ElementType;
  littleEndian: boolean;
}

export function decode(
  buffer: Buffer,
  { type, littleEndian }: Encoding,
  into: Float64Array = new Float64Array(Math.floor(buffer.length / sizeOf(type))),
): Float64Array {
  const [size, get] = ELEMENTS[type];
  const view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
  for (let i = 0; i < into.length; i++) into[i] = get(view, i * size, littleEndian);
  return into;
}

export interface StoredArray extends Encoding {
  begin: number;
  shape: number[];
  /** Bytes from one entry of the first dimension to the next, where other arrays lie between them. */
  recordSize?: number;
}

/** Reads a hyperslab in the longest contiguous runs that it has. */
export function readSlab(bytes: Bytes, array: StoredArray, { start, count }: Slab): Float64Array {
  const strides = stridesOf(array.shape, sizeOf(array.type));
  if (array.recordSize !== undefined) strides[0] = array.recordSize;
  let outer = count.length;
  let run = 1;
  while (outer > 0 && strides[outer - 1] === run * sizeOf(array.type)) run *= count[--outer];
  const first = start.reduce((offset, i, d) => offset + i * strides[d], array.begin);
  const values = spareArray(product(count));
  if (values.length === 0) return values;
  const [size, take] = [sizeOf(array.type), bytes.glance ?? bytes.at];
  let filled = 0;
  forEachIndex(count.slice(0, outer), (index) => {
    const offset = index.reduce((sum, i, d) => sum + i * strides[d], first);
    for (let done = 0; done < run; done += PIECE / size) {
      const length = Math.min(run - done, PIECE / size);
      decode(take(offset + done * size, length * size), array, values.subarray(filled, (filled += length)));
    }
  });
  return values;
}
