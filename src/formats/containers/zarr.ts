/** Zarr stores in a folder. Only the chunks that a hyperslab touches are read. */
import { existsSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError, messageOf } from '../../shared/errors';
import {
  checkSize,
  damaged,
  forEachIndex,
  product,
  stridesOf,
  type Dataset,
  type Slab,
  type Variable,
} from '../dataset';
import { decode, sizeOf, withFile } from './bytes';
import { DECOMPRESSORS, unshuffle } from './codecs';
import { spareArray } from './spare';
import { readNode, type ZarrArray } from './zarr-metadata';

const DEEPEST_GROUP = 6;
const MOST_CHUNKS_A_READ = 2 ** 20;

function readChunk(path: string, array: ZarrArray): Buffer {
  const size = product(array.chunk) * sizeOf(array.type);
  let bytes = withFile(path, (file) => file.at(0, file.size));
  try {
    for (const codec of array.codecs.toReversed()) {
      const name = codec.replace('numcodecs.', '');
      const decompress =
        name === 'shuffle' ? () => unshuffle(bytes, sizeOf(array.type)) : DECOMPRESSORS.get(name);
      if (!decompress) throw new InputError(`the codec "${codec}"`);
      bytes = decompress(bytes, size);
    }
  } catch (error) {
    // Only the library meets so old a Node.
    if (error instanceof TypeError && error.message.includes('zstdDecompressSync'))
      throw new InputError(`${path} is compressed with Zstandard, which needs Node 22.16 or later.`);
    if (!(error instanceof InputError)) throw damaged(path, `it cannot be unpacked (${messageOf(error)})`);
    throw new InputError(
      `${path} uses ${error.message}, which is not supported. Save the data without shards and with Zstandard, ` +
        'LZ4 or gzip, or as NetCDF.',
    );
  }
  if (bytes.length !== size) throw damaged(path, `it holds ${bytes.length} bytes instead of ${size}`);
  return bytes;
}

function readArray(folder: string, array: ZarrArray, { start, count }: Slab): Float64Array {
  const { chunk, order } = array;
  checkSize(product(chunk), `A chunk of ${folder}`);
  const firstChunk = start.map((first, d) => Math.floor(first / chunk[d]));
  const chunkCount = start.map((first, d) => Math.ceil((first + count[d]) / chunk[d]) - firstChunk[d]);
  if (product(chunkCount) > MOST_CHUNKS_A_READ) {
    throw new InputError(
      `${folder} has ${product(chunkCount)} chunks in one snapshot or axis. Save it in larger chunks.`,
    );
  }
  const values = spareArray(product(count)).fill(array.fill);
  const slabStrides = stridesOf(count);
  const storedStrides = stridesOf(order.map((d) => chunk[d]));
  const chunkStrides = chunk.map((_, d) => storedStrides[order.indexOf(d)]);

  forEachIndex(chunkCount, (step) => {
    const index = step.map((i, d) => firstChunk[d] + i);
    const path = join(folder, array.chunkName(index));
    if (!existsSync(path)) return;
    const stored = decode(readChunk(path, array), array);
    const corner = index.map((i, d) => i * chunk[d]);
    const low = corner.map((first, d) => Math.max(first, start[d]));
    const overlap = corner.map((first, d) => Math.min(first + chunk[d], start[d] + count[d]) - low[d]);
    const [rowLength, rowStride] = [overlap.at(-1) ?? 1, chunkStrides.at(-1) ?? 1];
    forEachIndex(overlap.slice(0, -1), (row) => {
      const offset = (origin: number[], strides: number[]) =>
        low.reduce((sum, first, d) => sum + (first + (row[d] ?? 0) - origin[d]) * strides[d], 0);
      const [to, from] = [offset(start, slabStrides), offset(corner, chunkStrides)];
      for (let i = 0; i < rowLength; i++) values[to + i] = stored[from + i * rowStride];
    });
  });
  return values;
}

export function openZarr(path: string): Dataset {
  const variablesIn = (parts: string[]): Variable[] => {
    const folder = join(path, ...parts);
    const node = readNode(folder);
    if (!node) return [];
    if (node === 'group') {
      const children = parts.length < DEEPEST_GROUP ? readdirSync(folder).sort() : [];
      return children.flatMap((child) => variablesIn([...parts, child]));
    }
    const { type, shape, dims, attributes } = node;
    const name = parts.join('/') || parse(path).name;
    return [{ name, type, shape, dims, attributes, read: (slab) => readArray(folder, node, slab) }];
  };
  const files = readdirSync(path, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name));
  return { path, format: 'Zarr', variables: variablesIn([]), files: files.sort() };
}
