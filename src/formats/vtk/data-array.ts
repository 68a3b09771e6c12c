/** The encodings of a DataArray: ASCII, or a header and bytes, perhaps in compressed blocks, inline or appended, raw or in base64. */
import { InputError, messageOf } from '../../shared/errors';
import { decode, elementTypeNamed, sizeOf, type Encoding } from '../containers/bytes';
import { DECOMPRESSORS, lz4Block, type Decompress } from '../containers/codecs';
import { checkSize, damaged } from '../dataset';
import { numberOf } from '../resample/scanner';
import { descendants, type Element } from './elements';

/** Neither compressor can shrink anything by more than this. */
const BEST_RATIO = 1032;

/** Gives the next bytes of an array. */
type Stream = (length: number) => Buffer;

const COMPRESSORS = new Map([
  ['vtkZLibDataCompressor', DECOMPRESSORS.get('zlib')!],
  ['vtkLZ4DataCompressor', lz4Block],
]);

/** Some writers encode the header on its own, with padding, and others together with the data. */
function base64Stream(text: string, start: number, path: string): Stream {
  let at = start;
  let spare = Buffer.alloc(0);
  return (length) => {
    const characters = 4 * Math.ceil(Math.max(0, length - spare.length) / 3);
    const bytes = Buffer.concat([spare, Buffer.from(text.slice(at, (at += characters)), 'base64')]);
    if (!(bytes.length >= length)) throw damaged(path, 'an array is shorter than it declares');
    spare = bytes.subarray(length);
    return bytes.subarray(0, length);
  };
}

function rawStream(bytes: Buffer, start: number, path: string): Stream {
  let at = start;
  return (length) => {
    if (!(at >= 0 && at + length <= bytes.length))
      throw damaged(path, 'an array is shorter than it declares');
    return bytes.subarray(at, (at += length));
  };
}

/** The header counts the blocks, and gives their size, that of the last, and each one's size when compressed. */
function unpackBlocks(
  decompress: Decompress,
  next: Stream,
  header: (count: number) => Float64Array,
  elementSize: number,
  path: string,
): Buffer {
  const [blocks, size] = header(3);
  checkSize((Math.max(0, blocks - 1) * size) / elementSize, `An array in ${path}`);
  const packed = Array.from(header(blocks), (length) => next(length));
  try {
    return Buffer.concat(
      packed.map((block) => decompress(block, Math.min(size, 2 ** 30, BEST_RATIO * block.length))),
    );
  } catch (error) {
    throw damaged(path, `a compressed array cannot be unpacked (${messageOf(error)})`);
  }
}

export function arrayDecoder(
  path: string,
  bytes: Buffer,
  text: string,
  root: Element,
  appended = text.length,
): (array: Element) => Float64Array {
  const littleEndian = root.attributes.get('byte_order') !== 'BigEndian';
  const counts: Encoding = {
    type: root.attributes.get('header_type') === 'UInt64' ? 'uint64' : 'uint32',
    littleEndian,
  };
  const compressor = root.attributes.get('compressor');
  const isRaw = descendants(root, 'AppendedData')[0]?.attributes.get('encoding') === 'raw';
  return ({ attributes, text: content }) => {
    const format = attributes.get('format')?.toLowerCase() ?? 'ascii';
    if (format === 'ascii')
      return Float64Array.from(content.match(/\S+/g) ?? [], (word) => numberOf(word, path));
    const type = elementTypeNamed(attributes.get('type')?.toLowerCase() ?? '');
    if (!type) throw damaged(path, `an array has the type ${attributes.get('type')}`);
    const offset = appended + Number(attributes.get('offset'));
    const next =
      format !== 'appended'
        ? base64Stream(content.replace(/\s/g, ''), 0, path)
        : isRaw
          ? rawStream(bytes, offset, path)
          : base64Stream(text, offset, path);
    const header = (count: number) => decode(next(count * sizeOf(counts.type)), counts);
    const decompress = COMPRESSORS.get(compressor ?? '');
    if (compressor && !decompress)
      throw new InputError(
        `${path} is compressed with ${compressor}. Save it with zlib, LZ4 or no compression.`,
      );
    return decode(
      decompress ? unpackBlocks(decompress, next, header, sizeOf(type), path) : next(header(1)[0]),
      {
        type,
        littleEndian,
      },
    );
  };
}
