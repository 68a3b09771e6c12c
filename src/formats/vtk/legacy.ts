/** VTK's legacy format, versions 1.0 to 5.1: keywords, and numbers in ASCII or big-endian binary. */
import { InputError } from '../../shared/errors';
import { damaged, type ElementType } from '../dataset';
import { joinArrays } from '../resample/plane';
import { Scanner } from '../resample/scanner';
import {
  countedLists,
  hasStrips,
  imageAxes,
  TIME_ARRAY,
  type CellList,
  type Geometry,
  type VtkArray,
  type VtkFile,
} from './piece';

const TYPES = new Map<string, ElementType>([
  ['char', 'int8'],
  ['signed_char', 'int8'],
  ['unsigned_char', 'uint8'],
  ['short', 'int16'],
  ['unsigned_short', 'uint16'],
  ['int', 'int32'],
  ['vtkidtype', 'int32'],
  ['vtktypeint32', 'int32'],
  ['unsigned_int', 'uint32'],
  ['long', 'int64'],
  ['vtktypeint64', 'int64'],
  ['unsigned_long', 'uint64'],
  ['vtktypeuint64', 'uint64'],
  ['float', 'float32'],
  ['double', 'float64'],
]);
const COMPONENTS = new Map(
  Object.entries({
    VECTORS: 3,
    NORMALS: 3,
    TENSORS: 9,
    TENSORS6: 6,
    GLOBAL_IDS: 1,
    PEDIGREE_IDS: 1,
    EDGE_FLAGS: 1,
  }),
);
const LINE = /([^\r\n]*)(?:\r\n?|\n|$)/y;

class LegacyFile extends Scanner {
  binary = false;
  time?: number;
  readonly arrays: VtkArray[] = [];
  readonly lists = new Map<string, () => Float64Array>();
  readonly cellLists = new Map<string, () => CellList>();
  /** What the arrays that follow belong to. */
  section?: { location: VtkArray['location']; count: number };

  values(count: number, typeName: string): () => Float64Array {
    const type = TYPES.get(typeName.toLowerCase());
    if (typeName === 'string') return this.strings(count);
    if (typeName === 'bit') {
      if (!this.binary) return this.values(count, 'char');
      const bytes = this.values(Math.ceil(count / 8), 'unsigned_char');
      return () => {
        const packed = bytes();
        return new Float64Array(count).map((_, i) => (packed[i >> 3] >> (7 - (i & 7))) & 1);
      };
    }
    if (!type)
      throw new InputError(
        `${this.path} has an array of the type "${typeName.slice(0, 40)}", which cannot be read. Save it without that array, or as XML.`,
      );
    if (this.binary) {
      this.take(/[ \t\r]*\n/y);
      return this.raw(count, { type, littleEndian: false });
    }
    this.need(count);
    const values = new Float64Array(count).map(() => this.number());
    return () => values;
  }

  /** Skips them. In binary each follows its length, whose first two bits say whether that takes 8, 4, 2 or 1 bytes. */
  strings(count: number): () => Float64Array {
    this.need(count);
    this.take(LINE);
    for (let left = count; left > 0; left--) {
      if (!this.binary) this.take(LINE);
      else {
        const width = 8 >> (this.bytes[this.position] >> 6);
        const [first, ...rest] = this.raw(width, { type: 'uint8', littleEndian: false })();
        this.raw(
          rest.reduce((length, byte) => 256 * length + byte, first & 63),
          { type: 'uint8', littleEndian: false },
        );
      }
    }
    return () => new Float64Array();
  }

  attribute(name: string, components: number, type: string, tuples = this.section?.count ?? 0): void {
    const read = this.values(components * tuples, type);
    this.skipMetadata(components);
    const decoded = name.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );
    if (tuples === 1 && TIME_ARRAY.test(name)) this.time = read()[0];
    else if (this.section)
      this.arrays.push({
        name: Buffer.from(decoded, 'latin1').toString(),
        location: this.section.location,
        components,
        read,
      });
  }

  /** It ends at a blank line, but the name of a component may be one too. */
  skipMetadata(components: number): void {
    if (!this.take(/\s*METADATA\b/iy)) return;
    const named = this.take(/\s*COMPONENT_NAMES/iy) !== '';
    for (let left = named ? Math.min(components, this.text.length) : 0; left >= 0; left--) this.take(LINE);
    while (this.take(LINE).trim());
  }

  /** Version 5.1 gives offsets and points apart. Before it, each cell starts with its number of points. */
  cells(keyword: string): void {
    const [count, size] = [this.count(), this.count()];
    if (/^\s*OFFSETS/i.test(this.text.slice(this.position, this.position + 64))) {
      this.word();
      const offsets = this.values(count, this.word());
      this.expect('CONNECTIVITY');
      const points = this.values(size, this.word());
      this.cellLists.set(keyword, () => ({ ends: offsets().subarray(1), connectivity: points() }));
      return;
    }
    const values = this.values(size, 'int');
    const read = () => {
      const lists = countedLists(values(), this.path);
      let end = 0;
      return {
        ends: Float64Array.from(lists, ({ length }) => (end += length)),
        connectivity: joinArrays(lists),
      };
    };
    this.cellLists.set(keyword, read);
  }

  block(keyword: string): void {
    const colours = this.binary ? 'unsigned_char' : 'float';
    if (/^(DIMENSIONS|ORIGIN|SPACING|ASPECT_RATIO)$/.test(keyword)) {
      const triple = new Float64Array(3).map(() => this.number());
      this.lists.set(keyword.replace('ASPECT_RATIO', 'SPACING'), () => triple);
    } else if (/^(POINTS|[XYZ]_COORDINATES)$/.test(keyword))
      this.lists.set(keyword, this.values(this.count() * (keyword === 'POINTS' ? 3 : 1), this.word()));
    else if (/^(CELLS|VERTICES|LINES|POLYGONS|TRIANGLE_STRIPS)$/.test(keyword)) this.cells(keyword);
    else if (keyword === 'CELL_TYPES') this.lists.set(keyword, this.values(this.count(), 'int'));
    else if (/^(POINT|CELL)_DATA$/.test(keyword))
      this.section = { location: keyword === 'CELL_DATA' ? 'cell' : 'point', count: this.count() };
    else if (COMPONENTS.has(keyword)) this.attribute(this.word(), COMPONENTS.get(keyword)!, this.word());
    else if (keyword === 'TEXTURE_COORDINATES') this.attribute(this.word(), this.count(), this.word());
    else if (keyword === 'COLOR_SCALARS')
      this.values((this.word(), this.count() * (this.section?.count ?? 0)), colours);
    else if (keyword === 'LOOKUP_TABLE') this.values((this.word(), 4 * this.count()), colours);
    else if (keyword === 'SCALARS') {
      const [name, type, components] = [this.word(), this.word(), this.take(/[ \t]+(\d{1,3})/y)];
      this.take(/\s*LOOKUP_TABLE\s+\S+/iy);
      this.attribute(name, Number(components || 1), type);
    } else if (keyword === 'FIELD') {
      this.word();
      for (let left = this.count(); left > 0; left--) {
        const name = this.word();
        if (name === 'NULL_ARRAY') continue;
        const [components, tuples] = [this.count(), this.count()];
        this.attribute(name, components, this.word(), tuples);
      }
    } else throw damaged(this.path, `it has "${keyword.slice(0, 40)}" where a keyword should be`);
    this.skipMetadata(keyword === 'POINTS' ? 3 : 1);
  }
}

function geometryOf({ lists, cellLists, path }: LegacyFile, kind: string): Geometry {
  const need = <T>(found: T | undefined, keyword: string) => {
    if (!found) throw damaged(path, `it has no ${keyword}`);
    return found;
  };
  const list = (keyword: string) => need(lists.get(keyword), keyword)();
  const triple = (keyword: string, fallback: number) => [
    ...(lists.get(keyword)?.() ?? [fallback, fallback, fallback]),
  ];
  if (kind === 'STRUCTURED_POINTS')
    return {
      axes: imageAxes([0, 0, 0], [...list('DIMENSIONS')], triple('ORIGIN', 0), triple('SPACING', 1), path),
    };
  if (kind === 'RECTILINEAR_GRID') return { axes: [...'XYZ'].map((axis) => list(`${axis}_COORDINATES`)) };
  const points = list('POINTS');
  if (kind === 'STRUCTURED_GRID') return { points, dimensions: [...list('DIMENSIONS')] };
  if (kind === 'UNSTRUCTURED_GRID')
    return { points, cells: { ...need(cellLists.get('CELLS'), 'CELLS')(), types: list('CELL_TYPES') } };
  if (cellLists.get('TRIANGLE_STRIPS')?.().ends.length) throw hasStrips(path);
  const skipped = ['VERTICES', 'LINES'].reduce(
    (count, keyword) => count + (cellLists.get(keyword)?.().ends.length ?? 0),
    0,
  );
  const none = { ends: new Float64Array(), connectivity: new Float64Array() };
  return { points, cells: { ...(cellLists.get('POLYGONS')?.() ?? none), skipped } };
}

export function parseLegacy(path: string, bytes: Buffer): VtkFile {
  const file = new LegacyFile(path, bytes, /\s*(\S{0,1024})/y);
  // The title is free text on one line, which an editor may have left out or set apart.
  const format = file.take(/[^]{0,2048}?[\r\n][ \t]*(ASCII|BINARY)\s+DATASET/iy);
  if (!format) throw damaged(path, 'its header does not say ASCII or BINARY, and then DATASET');
  file.binary = format.toUpperCase() === 'BINARY';
  const kind = file.word().toUpperCase();
  for (let keyword = file.word(); keyword && keyword !== '\x1a'; keyword = file.word())
    file.block(keyword.toUpperCase());
  return {
    pieces: [{ path, arrays: file.arrays, geometry: () => geometryOf(file, kind) }],
    time: file.time,
    members: [],
  };
}
