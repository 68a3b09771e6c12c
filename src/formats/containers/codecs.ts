/** The compressors that Zarr stores use. Each is told how many bytes to expect, and makes no more. */
import * as zlib from 'node:zlib';
import { InputError } from '../../shared/errors';

export type Decompress = (packed: Buffer, size: number) => Buffer;

/** LZ4's block format: runs of literals, each followed by a copy of earlier output. */
export function lz4Block(packed: Buffer, size: number): Buffer {
  const out = Buffer.alloc(size);
  let from = 0;
  let to = 0;
  const extended = (nibble: number) => {
    let length = nibble;
    for (let more = nibble === 15; more; more = packed[from++] === 255) length += packed.readUInt8(from);
    return length;
  };
  while (from < packed.length) {
    const token = packed[from++];
    const literals = extended(token >> 4);
    if (from + literals > packed.length || to + literals > size) throw new Error('LZ4 literals overrun');
    for (const end = to + literals; to < end;) out[to++] = packed[from++];
    if (from === packed.length) break;
    const distance = packed.readUInt16LE(from);
    from += 2;
    const end = to + extended(token & 15) + 4;
    if (distance === 0 || distance > to || end > size) throw new Error('an LZ4 match overruns');
    for (; to < end; to++) out[to] = out[to - distance];
  }
  return out.subarray(0, to);
}

/** Undoes the grouping of each element's first bytes, then second bytes, and so on. */
export function unshuffle(bytes: Buffer, width: number): Buffer {
  const out = Buffer.from(bytes);
  const count = Math.floor(bytes.length / width);
  for (let byte = 0; byte < width && count > 0; byte++) {
    for (let i = 0; i < count; i++) out[i * width + byte] = bytes[byte * count + i];
  }
  return out;
}

/** The same for bits. Blosc leaves a block alone unless it has a multiple of eight elements. */
function unshuffleBits(bytes: Buffer, width: number): Buffer {
  const count = Math.floor(bytes.length / width);
  if (count % 8 !== 0) return bytes;
  const out = Buffer.from(bytes).fill(0, 0, count * width);
  for (let bit = 0; bit < 8 * width; bit++) {
    for (let i = 0; i < count; i++) {
      out[i * width + (bit >> 3)] |= ((bytes[(bit * count) / 8 + (i >> 3)] >> (i & 7)) & 1) << (bit & 7);
    }
  }
  return out;
}

const inflate: Decompress = (packed, size) => zlib.unzipSync(packed, { maxOutputLength: size });
const zstd: Decompress = (packed, size) => zlib.zstdDecompressSync(packed, { maxOutputLength: size });

const BLOSC_CODECS = [undefined, lz4Block, undefined, inflate, zstd];
const BLOSC = { header: 16, byteShuffle: 1, stored: 2, bitShuffle: 4, unsplit: 16 };

/** Blosc 1 cuts a chunk into blocks, shuffles each, and may compress each byte of the elements as its own stream. */
function blosc(packed: Buffer, size: number): Buffer {
  const [flags, width, blockSize] = [packed.readUInt8(2), packed.readUInt8(3), packed.readUInt32LE(8)];
  if (packed.readUInt32LE(4) !== size || blockSize === 0 || width === 0)
    throw new Error('a bad Blosc header');
  if (flags & BLOSC.stored) return packed.subarray(BLOSC.header, BLOSC.header + size);
  const decompress = BLOSC_CODECS[flags >> 5];
  if (!decompress) throw new InputError('Blosc with BloscLZ or Snappy');
  const blocks: Buffer[] = [];
  for (let done = 0; done < size; done += blockSize) {
    const length = Math.min(blockSize, size - done);
    const split = !(flags & BLOSC.unsplit) && width <= 16 && blockSize / width >= 128 && length === blockSize;
    const streamSize = split ? Math.floor(length / width) : length;
    let at = packed.readUInt32LE(BLOSC.header + 4 * blocks.length);
    const streams = Array.from({ length: split ? width : 1 }, () => {
      const stream = packed.subarray(at + 4, (at += 4 + packed.readUInt32LE(at)));
      return stream.length === streamSize ? stream : decompress(stream, streamSize);
    });
    const block = Buffer.concat(streams);
    if (flags & BLOSC.byteShuffle) blocks.push(unshuffle(block, width));
    else blocks.push(flags & BLOSC.bitShuffle ? unshuffleBits(block, width) : block);
  }
  return Buffer.concat(blocks);
}

export const DECOMPRESSORS = new Map<string, Decompress>([
  ['zlib', inflate],
  ['gzip', inflate],
  ['zstd', zstd],
  ['blosc', blosc],
  ['lz4', (packed, size) => lz4Block(packed.subarray(4), size)],
]);
