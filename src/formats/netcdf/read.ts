/** NetCDF classic (CDF-1), 64-bit offset (CDF-2) and 64-bit data (CDF-5). */
import { checkRange, decode, readSlab, sizeOf, withFile, type Bytes } from '../containers/bytes';
import {
  checkSize,
  damaged,
  product,
  splitLabels,
  type Attribute,
  type Attributes,
  type Dataset,
  type Labels,
  type Variable,
} from '../dataset';
import { ATTRIBUTE_LIST, DIMENSION_LIST, padded, TYPES, VARIABLE_LIST } from './spec';

const FORMATS: Record<number, string> = { 1: 'NetCDF classic', 2: 'NetCDF 64-bit offset', 5: 'NetCDF CDF-5' };
const MOST_DIMENSIONS = 1024;
const LONGEST_NAME = 4096;

class HeaderReader {
  private offset = 4;

  constructor(
    private readonly bytes: Bytes,
    private readonly version: number,
  ) {}

  fail(cause: string): never {
    throw damaged(this.bytes.path, `its header has ${cause} before byte ${this.offset}`);
  }

  private take(length: number): Buffer {
    const taken = this.bytes.at(this.offset, length);
    this.offset += padded(length);
    return taken;
  }

  private integer(wide: boolean): number {
    return wide ? Number(this.take(8).readBigUInt64BE()) : this.take(4).readUInt32BE();
  }

  count(): number {
    return this.integer(this.version === 5);
  }

  position(): number {
    return this.integer(this.version !== 1);
  }

  name(): string {
    const length = this.count();
    if (length === 0 || length > LONGEST_NAME) this.fail(`a name of ${length} bytes`);
    return this.take(length).toString();
  }

  type(): (typeof TYPES)[number] {
    return TYPES[this.integer(false) - 1] ?? this.fail('an unknown type');
  }

  repeated<T>(most: number, item: () => T): T[] {
    const length = this.count();
    if (length > most) this.fail(`a list of ${length} entries`);
    const items: T[] = [];
    while (items.length < length) items.push(item());
    return items;
  }

  list<T>(tag: number, item: () => T): T[] {
    const found = this.integer(false);
    if (found !== tag && found !== 0) this.fail('an unknown tag');
    return this.repeated(found === 0 ? 0 : this.bytes.size / 8, item);
  }

  attributes(): Attributes {
    return new Map(
      this.list(ATTRIBUTE_LIST, (): [string, Attribute] => {
        const [name, type, length] = [this.name(), this.type(), this.count()];
        if (length > 2 ** 26) this.fail(`an attribute of ${length} values`);
        if (type === 'char') return [name, this.take(length).toString().split('\0', 1)[0]];
        const values = decode(this.take(length * sizeOf(type)), { type, littleEndian: false });
        return [name, type.startsWith('float') ? values : [...values]];
      }),
    );
  }
}

function readHeader(bytes: Bytes, version: number) {
  const header = new HeaderReader(bytes, version);
  const declaredRecords = header.count();
  const dimensions = header.list(DIMENSION_LIST, () => ({ name: header.name(), length: header.count() }));
  header.attributes();
  const entries = header.list(VARIABLE_LIST, () => {
    const name = header.name();
    const dims = header.repeated(
      MOST_DIMENSIONS,
      () => dimensions[header.count()] ?? header.fail('an unknown dimension'),
    );
    if (dims.slice(1).some(({ length }) => length === 0)) header.fail('a misplaced record dimension');
    const [attributes, type] = [header.attributes(), header.type()];
    // The stored size overflows for large variables, so it is worked out from the shape instead.
    header.count();
    const size = product(dims.map(({ length }) => length || 1)) * (type === 'char' ? 1 : sizeOf(type));
    return { name, dims, attributes, type, size, begin: header.position(), inRecords: dims[0]?.length === 0 };
  });
  // A writer that streams cannot go back to count its records, and leaves every bit set.
  const streaming = declaredRecords === (version === 5 ? 2 ** 64 : 2 ** 32 - 1);
  return { entries, records: streaming ? undefined : declaredRecords };
}

export function openClassic(path: string): Dataset {
  return withFile(path, (bytes) => {
    const version = bytes.at(3, 1)[0];
    if (!FORMATS[version]) throw damaged(path, `it declares the unknown NetCDF version ${version}`);
    const { entries, records: declared } = readHeader(bytes, version);
    const inRecords = entries.filter((entry) => entry.inRecords);
    const recordSize =
      inRecords.length === 1 ? inRecords[0].size : inRecords.reduce((sum, { size }) => sum + padded(size), 0);
    const records =
      declared ?? Math.max(0, Math.floor((bytes.size - (inRecords[0]?.begin ?? 0)) / recordSize));

    const variables = entries.flatMap(
      ({ name, dims, attributes, type, size, begin, inRecords }): Variable[] => {
        if (!inRecords) checkRange(bytes, begin, size);
        else if (records > 0) checkRange(bytes, begin + (records - 1) * recordSize, size);
        if (type === 'char') return [];
        const shape = dims.map(({ length }) => length || records);
        const stored = {
          type,
          littleEndian: false,
          begin,
          shape,
          recordSize: inRecords ? recordSize : undefined,
        };
        const read: Variable['read'] = (slab) => withFile(path, (file) => readSlab(file, stored, slab));
        return [{ name, type, shape, dims: dims.map((dim) => dim.name), attributes, read }];
      },
    );
    const labels = entries
      .filter(({ type }) => type === 'char')
      .map(({ name, dims, attributes, size, begin, inRecords }): Labels => {
        const count = inRecords ? records : 1;
        const read = () => {
          checkSize(count * size, `${name} in ${path}`);
          const parts = withFile(path, (file) =>
            Array.from({ length: count }, (_, record) => file.at(begin + record * recordSize, size)),
          );
          return splitLabels(Buffer.concat(parts), dims.at(-1)?.length || 1);
        };
        return { name, dims: dims.slice(0, -1).map((dim) => dim.name), attributes, read };
      });
    return { path, format: FORMATS[version], variables, labels };
  });
}
