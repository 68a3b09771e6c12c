/** Level 5 MAT-files, which MATLAB writes as -v6 and -v7: real numeric arrays, alone, in structures or as frames in lists of them. */
import { damaged, product, type Dataset, type ElementType, type Variable } from '../dataset';
import { checkRange, decode, readSlab, sizeOf, withFile, type Bytes, type Source } from './bytes';
import { joinFrames } from './frames';
import { inflated } from './inflate';

const HEADER_BYTES = 128;
const MATRIX = 14;
const COMPRESSED = 15;
const [CELL_CLASS, STRUCTURE_CLASS] = [1, 2];
const [FIRST_NUMERIC_CLASS, LAST_NUMERIC_CLASS] = [6, 15];
const COMPLEX_FLAG = 0x800;
const DEEPEST_STRUCTURE = 6;

const TYPES: Partial<Record<number, ElementType>> = {
  1: 'int8',
  2: 'uint8',
  3: 'int16',
  4: 'uint16',
  5: 'int32',
  6: 'uint32',
  7: 'float32',
  9: 'float64',
  12: 'int64',
  13: 'uint64',
};

interface Element {
  type: number;
  begin: number;
  length: number;
  next: number;
}

interface Reader {
  bytes: Bytes;
  littleEndian: boolean;
  /** The same bytes again, once the file has been closed. */
  source: Source;
  omissions: string[];
}

function wordAt(bytes: Bytes, offset: number, littleEndian: boolean): number {
  return decode(bytes.at(offset, 4), { type: 'uint32', littleEndian })[0];
}

function elementAt({ bytes, littleEndian }: Reader, offset: number): Element {
  const tag = wordAt(bytes, offset, littleEndian);
  // Up to four bytes of data may share eight bytes with their tag.
  if (tag > 0xffff)
    return { type: tag & 0xffff, begin: offset + 4, length: Math.min(4, tag >>> 16), next: offset + 8 };
  const [begin, length] = [offset + 8, wordAt(bytes, offset + 4, littleEndian)];
  checkRange(bytes, begin, length);
  return {
    type: tag,
    begin,
    length,
    next: begin + (tag === COMPRESSED ? length : 8 * Math.ceil(length / 8)),
  };
}

function variablesIn(reader: Reader, matrix: Element, fieldPath: string[] = [], depth = 0): Variable[] {
  if (matrix.type !== MATRIX || matrix.length === 0) return [];
  const { bytes, littleEndian, source } = reader;
  let offset = matrix.begin;
  const next = () => {
    const element = elementAt(reader, offset);
    offset = element.next;
    return element;
  };
  const content = ({ begin, length }: Element) => {
    if (length > 2 ** 20) throw damaged(bytes.path, `an array has a header of ${length} bytes`);
    return bytes.at(begin, length);
  };
  const integers = () => [...decode(content(next()), { type: 'uint32', littleEndian })];

  const [flags] = integers();
  const arrayClass = flags & 0xff;
  const numeric =
    arrayClass >= FIRST_NUMERIC_CLASS && arrayClass <= LAST_NUMERIC_CLASS && !(flags & COMPLEX_FLAG);
  if (!numeric && arrayClass !== STRUCTURE_CLASS && arrayClass !== CELL_CLASS) return [];
  const shape = integers().reverse();
  const ownName = content(next()).toString();
  const path = fieldPath.length > 0 ? fieldPath : [ownName];
  const name = path.join('/');
  if (name === '') return [];

  if (!numeric) {
    const isList = shape.filter((length) => length !== 1).length <= 1;
    if (!isList || depth >= DEEPEST_STRUCTURE) return [];
    const isCell = arrayClass === CELL_CLASS;
    const paths = isCell ? [path] : [];
    if (!isCell) {
      const [width] = integers();
      const fieldNames = content(next());
      for (let at = 0; width > 0 && at < fieldNames.length; at += width)
        paths.push([...path, fieldNames.toString('utf8', at, at + width).split('\0')[0]]);
    }
    if (paths.length === 0) return [];
    if (8 * paths.length * product(shape) > matrix.length)
      throw damaged(bytes.path, `${name} declares more entries than it holds`);
    const entries: Variable[][] = [];
    while (entries.length < product(shape)) {
      const elements = paths.map(next);
      entries.push(elements.flatMap((element, p) => variablesIn(reader, element, paths[p], depth + 1)));
      // A cell that was never set has no bytes. Any other entry without numbers shows that this is no series.
      if (entries.at(-1)!.length === 0 && elements.some(({ length }) => length > 0)) return [];
    }
    return !isCell && entries.length === 1 ? entries[0] : joinFrames(entries, reader.omissions);
  }

  // Whole numbers may be stored in a narrower type than their class.
  const data = next();
  const type = TYPES[data.type];
  if (!type || shape.length > 32 || data.length !== product(shape) * sizeOf(type)) {
    throw damaged(bytes.path, `the size of ${name} does not match its data`);
  }
  const stored = { type, littleEndian, begin: data.begin, shape };
  const read: Variable['read'] = (slab) => source((again) => readSlab(again, stored, slab));
  return [{ name, type, shape, columnMajor: true, attributes: new Map(), read }];
}

export function openMatlab(path: string): Dataset {
  return withFile(path, (bytes) => {
    const littleEndian = bytes.at(HEADER_BYTES - 2, 2).toString() === 'IM';
    if (bytes.at(0, 10).toString() === 'MATLAB 7.3') throw damaged(path, 'it ends before its data begin');
    const omissions: string[] = [];
    const file: Reader = { bytes, littleEndian, omissions, source: (use) => withFile(path, use) };
    const variables: Variable[] = [];
    for (let offset = HEADER_BYTES; offset < bytes.size;) {
      const element = elementAt(file, offset);
      if (element.type === MATRIX) variables.push(...variablesIn(file, element));
      else if (element.type === COMPRESSED) {
        const stream = { path, begin: element.begin, length: element.length, raw: false };
        const inner = inflated(stream, (head) => 8 + wordAt(head, 4, littleEndian));
        const reader: Reader = { ...file, bytes: inner, source: (use) => use(inner) };
        variables.push(...variablesIn(reader, elementAt(reader, 0)));
      } else throw damaged(path, `there is no array at byte ${offset}`);
      offset = element.next;
    }
    return { path, format: 'MATLAB 5', variables, omissions };
  });
}
