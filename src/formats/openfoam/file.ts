/** OpenFOAM's file syntax: dictionaries and lists, in ASCII or binary. Directives such as #codeStream are never run. */
import { existsSync } from 'node:fs';
import { InputError } from '../../shared/errors';
import type { Encoding } from '../containers/bytes';
import { damaged } from '../dataset';
import { readMeshFile, Scanner } from '../resample/scanner';

export type Value = string | Float64Array;
export type Dictionary = Map<string, Value[] | Dictionary>;

const TOKEN = /\s*(\/\/|\/\*|#\{|"[^"]*"|[(){};[\]]|(?:[^\s(){};[\]"/]|\/(?![/*])){1,1024}|)/y;
const SKIPPED: Record<string, RegExp> = {
  '//': /[^\r\n]*/y,
  '/*': /[^]*?(?:\*\/|$)/y,
  '#{': /[^]*?(?:#\}|$)/y,
};
const WIDTHS = new Map(
  Object.entries({ label: 1, scalar: 1, vector: 3, sphericalTensor: 1, symmTensor: 6, tensor: 9 }),
);
const DEEPEST = 32;

/** The file, or its compressed twin. */
export function stored(path: string): string | undefined {
  return [path, `${path}.gz`].find((name) => existsSync(name));
}

export function wordOf(dictionary: Dictionary, key: string): string {
  const entry = dictionary.get(key);
  return Array.isArray(entry)
    ? entry
        .filter((value) => typeof value === 'string')
        .join(' ')
        .replaceAll('"', '')
    : '';
}

export class FoamFile extends Scanner {
  readonly header: Dictionary;
  private readonly encodings?: Record<'label' | 'scalar', Encoding>;

  /** `header` stands in where the bytes have none. */
  constructor(path: string, bytes: Buffer, header?: Dictionary) {
    super(path, bytes, TOKEN);
    if (!header || this.peek() === 'FoamFile') {
      this.expect('FoamFile');
      this.expect('{');
      header = this.dictionary(1);
    }
    this.header = header;
    const arch = wordOf(this.header, 'arch');
    const littleEndian = !arch.includes('MSB');
    if (wordOf(this.header, 'format') !== 'binary') return;
    if (/scalar=(?!32|64)|label=(?!32|64)/.test(arch))
      throw new InputError(
        `${path} has numbers of the kind ${arch}. Convert it to ASCII with foamFormatConvert.`,
      );
    this.encodings = {
      label: { type: arch.includes('label=64') ? 'int64' : 'int32', littleEndian },
      scalar: { type: arch.includes('scalar=32') ? 'float32' : 'float64', littleEndian },
    };
  }

  override word(): string {
    for (;;) {
      const word = super.word();
      if (word !== '//' && word !== '/*' && word !== '#{') return word;
      this.take(SKIPPED[word]);
    }
  }

  private item(width: number, into: number[]): void {
    if (width > 1) this.expect('(');
    for (let c = 0; c < width; c++) into.push(this.number());
    if (width > 1) this.expect(')');
  }

  /** `N (...)`, `N {value}` or `(...)`, with the components of each item together. */
  list(type: string): Float64Array {
    const width = WIDTHS.get(type) ?? 1;
    const count = this.peek() === '(' ? undefined : this.count();
    const values: number[] = [];
    if (count === 0 && !['(', '{'].includes(this.peek())) return new Float64Array();
    if (count !== undefined && this.peek() === '{') {
      if (count > 2 ** 24) throw damaged(this.path, `it declares a list of ${count} equal values`);
      this.word();
      this.item(width, values);
      this.expect('}');
      return new Float64Array(count * width).map((_, i) => values[i % width]);
    }
    this.expect('(');
    const raw =
      this.encodings &&
      count !== undefined &&
      this.raw(count * width, this.encodings[type === 'label' ? 'label' : 'scalar']);
    while (!raw && (count === undefined ? this.peek() !== ')' : values.length < count * width))
      this.item(width, values);
    this.expect(')');
    return raw ? raw() : Float64Array.from(values);
  }

  private entry(): Value[] {
    const values: Value[] = [];
    for (let depth = 0; ;) {
      const word = this.word();
      if (word === '') throw damaged(this.path, 'it ends inside an entry');
      if (word === ';' && depth <= 0) return values;
      depth += word === '{' || word === '(' ? 1 : word === '}' || word === ')' ? -1 : 0;
      const type = /^List<(\w+)>$/.exec(word)?.[1] ?? '';
      values.push(WIDTHS.has(type) ? this.list(type) : word);
    }
  }

  /** Up to its closing brace, or at depth 0 to the end of the file. */
  dictionary(depth = 0): Dictionary {
    if (depth > DEEPEST) throw damaged(this.path, 'its dictionaries nest without end');
    const entries: Dictionary = new Map();
    for (;;) {
      const key = this.word();
      if (key === (depth > 0 ? '}' : '')) return entries;
      if (key === '') throw damaged(this.path, 'it ends inside a dictionary');
      if (key === ';') continue;
      if (key.startsWith('#')) this.take(/[^\r\n]*/y);
      else entries.set(key, this.peek() === '{' ? (this.word(), this.dictionary(depth + 1)) : this.entry());
    }
  }
}

/** A file, or each processor's part of a collated one: a counted run of bytes, of which only the first need have a header. */
export function readParts(path: string): FoamFile[] {
  const file = new FoamFile(path, readMeshFile(path));
  if (wordOf(file.header, 'class') !== 'decomposedBlockData') return [file];
  const parts: FoamFile[] = [];
  do {
    const length = file.count();
    file.expect('(');
    file.need(length);
    parts.push(
      new FoamFile(path, file.bytes.subarray(file.position, (file.position += length)), parts[0]?.header),
    );
    file.expect(')');
  } while (file.peek() !== '');
  const processors = Number(/.*[\\/]processors(\d+)[\\/]/.exec(path)?.[1] ?? parts.length);
  if (parts.length !== processors)
    throw damaged(path, `it holds ${parts.length} of ${processors} processors' parts`);
  return parts;
}
