/** HDF5, and the two formats built on it: NetCDF-4 and MATLAB 7.3.  */
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type * as h5 from 'h5wasm/node';
import { InputError } from '../../shared/errors';
import {
  checkSize,
  damaged,
  product,
  type Attributes,
  type Dataset,
  type Labels,
  type Slab,
  type Variable,
} from '../dataset';
import { elementTypeNamed } from './bytes';
import { joinFrames } from './frames';
import { loadHdf5, type Hdf5 } from './hdf5-library';
import { spareArray } from './spare';

const INTEGER_CLASS = 0;
const FLOAT_CLASS = 1;
const STRING_CLASS = 3;
const REFERENCE_CLASS = 7;
const DEEPEST_GROUP = 6;
const MOST_OBJECTS = 100_000;
/** Texts that were never written take no room in the file, but the library makes a string of each. */
const [MOST_TEXTS_A_BYTE, FEW_TEXTS] = [64, 2 ** 20];
/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset are built in; later ones are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;

function attributesOf(dataset: h5.Dataset | h5.Group): Attributes {
  const attributes: Attributes = new Map();
  for (const [name, attribute] of Object.entries(dataset.attrs)) {
    const { type, size } = attribute.metadata;
    if (type === STRING_CLASS) attributes.set(name, [attribute.json_value ?? ''].flat().join(' '));
    else if (type === INTEGER_CLASS || (type === FLOAT_CLASS && (size === 4 || size === 8))) {
      const values = [attribute.json_value ?? []].flat().map(Number);
      attributes.set(name, type === FLOAT_CLASS ? Float64Array.from(values) : values);
    }
  }
  return attributes;
}

/** NetCDF-4 names dimensions by HDF5's dimension scales. */
function dimensionsOf(dataset: h5.Dataset, rank: number, attributes: Attributes): string[] | undefined {
  const lastPart = (path?: string) => path?.split('/').at(-1);
  if (rank === 1 && attributes.get('CLASS') === 'DIMENSION_SCALE') return [lastPart(dataset.path) ?? ''];
  const names = Array.from({ length: rank }, (_, d) => lastPart(dataset.get_attached_scales(d)[0]));
  return names.every((name) => name !== undefined) ? names : undefined;
}

/** Where the source of a virtual dataset is absent, HDF5 silently gives the fill value, which is usually zero. */
function checkSources(path: string, name: string, { virtual_sources = [] }: h5.Dataset['metadata']): void {
  const isFound = (file: string) =>
    [file, basename(file)].some((own) => existsSync(resolve(dirname(path), own))) || existsSync(file);
  const lost = virtual_sources.find(({ file_name }) => !file_name.includes('%') && !isFound(file_name));
  if (lost)
    throw new InputError(
      `${name} in ${path} takes values from ${lost.file_name}, which is missing. Put it beside that file.`,
    );
}

function readDataset(hdf5: Hdf5, path: string, name: string, { start, count }: Slab): Float64Array {
  if (product(count) === 0) return new Float64Array();
  return hdf5.withFile(path, (file) => {
    const dataset = file.get(name) as h5.Dataset;
    const plugIn = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (plugIn) {
      throw new InputError(
        `${name} in ${path} is compressed with the HDF5 plug-in ${plugIn.name || plugIn.id}, which is not ` +
          'supported. Rewrite the file with "nccopy -F none -d 1" or "h5repack -f GZIP=1".',
      );
    }
    checkSources(path, name, dataset.metadata);
    if (count.length === 0) return Float64Array.of(Number(dataset.value));
    const values = dataset.slice(start.map((first, d) => [first, first + count[d]]));
    if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
      return Float64Array.from(values as Iterable<bigint>, Number);
    }
    const doubles = spareArray(product(count));
    doubles.set(values as ArrayLike<number>);
    return doubles;
  });
}

const nameOf = ({ path }: h5.Dataset) => path.replace(/^\/+/, '').replace('_nc4_non_coord_', '');

function variableOf(
  hdf5: Hdf5,
  path: string,
  dataset: h5.Dataset,
  columnMajor: boolean,
): Variable | undefined {
  const { type: typeClass, size, signed, shape } = dataset.metadata;
  const kind = typeClass === FLOAT_CLASS ? 'float' : signed ? 'int' : 'uint';
  const type = elementTypeNamed(`${kind}${8 * size}`);
  if (typeClass > FLOAT_CLASS || !type || !shape) return undefined;
  const attributes = attributesOf(dataset);
  const onlyDimension = String(attributes.get('NAME')).startsWith('This is a netCDF dimension but not');
  // The numbers of one of MATLAB's objects, such as a datetime, only say where it is kept.
  const isOpaque = attributes.has('MATLAB_empty') || attributes.has('MATLAB_object_decode');
  if (onlyDimension || isOpaque || attributes.get('MATLAB_class') === 'char') return undefined;
  const stored = dataset.path;
  return {
    name: nameOf(dataset),
    type,
    shape,
    dims: dimensionsOf(dataset, shape.length, attributes),
    columnMajor,
    attributes,
    read: (slab) => readDataset(hdf5, path, stored, slab),
  };
}

/** NetCDF-4 stores only the records that were written to a variable, and the rest are missing. */
function withAllRecords(variable: Variable, variables: Variable[]): Variable {
  const { name, dims, shape } = variable;
  const axis = variables.find((other) => other.name === name.replace(/[^/]*$/, () => dims?.[0] ?? ''));
  if (axis?.shape.length !== 1 || !(axis.shape[0] > shape[0])) return variable;
  const read: Variable['read'] = ({ start, count }) => {
    const values = new Float64Array(product(count)).fill(NaN);
    const written = Math.max(0, Math.min(count[0], shape[0] - start[0]));
    values.set(variable.read({ start, count: count.with(0, written) }));
    return values;
  };
  return { ...variable, shape: shape.with(0, axis.shape[0]), read };
}

function labelsOf(hdf5: Hdf5, path: string, dataset: h5.Dataset): Labels {
  const { size, shape, vlen } = dataset.metadata;
  const stored = dataset.path;
  const read = () => {
    const count = product(shape ?? []);
    if (count > MOST_TEXTS_A_BYTE * statSync(path).size + FEW_TEXTS)
      throw damaged(path, `${stored} declares ${count} texts or characters`);
    checkSize(count * size, `${stored} in ${path}`);
    const texts = hdf5.withFile(path, (file) => [(file.get(stored) as h5.Dataset).value as string[]].flat());
    // NetCDF's characters are strings of one byte, of which the last dimension makes a name.
    const width = size === 1 && !vlen ? (shape?.at(-1) ?? 1) : 1;
    return Array.from({ length: texts.length / width }, (_, n) =>
      texts
        .slice(n * width, (n + 1) * width)
        .join('')
        .trim(),
    );
  };
  const attributes = attributesOf(dataset);
  const dims = dimensionsOf(dataset, (shape?.length ?? 0) - (size === 1 && !vlen ? 1 : 0), attributes);
  return { name: nameOf(dataset), dims, attributes, read };
}

function timeOfGroup(group: h5.Group, name: string): Variable[] {
  const key = Object.keys(group.attrs).find((own) => /^(t|time)$/i.test(own));
  const time = key && attributesOf(group).get(key);
  if (typeof time !== 'object' || time.length !== 1) return [];
  const read = () => Float64Array.from(time);
  return [{ name: `${name}/${key}`, type: 'float64', shape: [], attributes: new Map(), read }];
}

/** Joining frames reads from the file, which must wait until it is closed. */
type Found = () => Variable[];

const variablesOf = (found: Found[]) => found.flatMap((join) => join());

export async function openHdf5(path: string, fromMatlab: boolean): Promise<Dataset> {
  const hdf5 = await loadHdf5();
  const { classes } = hdf5;
  const labels: Labels[] = [];
  const groupTimes: Variable[] = [];
  const omissions: string[] = [];
  const found = hdf5.withFile(path, (file) => {
    let objects = 0;
    let referenced: Map<string, unknown> | undefined;
    // Links may form cycles, hence the limits on objects and on depth.
    const count = (more: number) => {
      if ((objects += more) > MOST_OBJECTS)
        throw new InputError(`${path} holds more than ${MOST_OBJECTS} objects.`);
    };
    // The library's own look-up searches the whole file for each reference.
    const target = ({ ref_data }: h5.Reference) => {
      const store = file.get('#refs#');
      referenced ??= new Map(
        (store instanceof classes.Group ? store.keys() : []).map((key) => {
          const entity = file.get(`#refs#/${key}`) as h5.Group | h5.Dataset;
          return [entity.create_reference().ref_data.join(), entity];
        }),
      );
      return referenced.get(ref_data.join());
    };
    const framesIn = (list: h5.Dataset, name: string, depth: number): Found[] => {
      const shape = list.shape ?? [];
      if (shape.filter((length) => length !== 1).length > 1 || product(shape) === 0) return [];
      count(product(shape));
      const entries: Found[][] = [];
      for (const reference of [list.value as h5.Reference[]].flat()) {
        const entity = target(reference);
        entries.push(visit(entity, name, depth + 1));
        const isEmpty = () => entity instanceof classes.Dataset && 'MATLAB_empty' in entity.attrs;
        if (entries.at(-1)!.length === 0 && !isEmpty()) return [];
      }
      return [() => joinFrames(entries.map(variablesOf), omissions)];
    };
    const visit = (entity: unknown, name: string, depth: number): Found[] => {
      if (entity instanceof classes.Group) {
        if ('OCTAVE_NEW_FORMAT' in entity.attrs)
          throw new InputError(`${path} is in Octave's own format. Save it with "save -v7".`);
        const keys =
          depth > DEEPEST_GROUP ? [] : entity.keys().filter((key) => !fromMatlab || !key.startsWith('#'));
        count(keys.length);
        groupTimes.push(...timeOfGroup(entity, name));
        return keys.flatMap((key) => visit(entity.get(key), name ? `${name}/${key}` : key, depth + 1));
      }
      if (!(entity instanceof classes.Dataset)) return [];
      const { type } = entity.metadata;
      if (type === STRING_CLASS) labels.push(labelsOf(hdf5, path, entity));
      if (type === REFERENCE_CLASS && fromMatlab && depth <= DEEPEST_GROUP)
        return framesIn(entity, name, depth);
      const variable = variableOf(hdf5, path, entity, fromMatlab);
      return variable ? [() => [fromMatlab ? { ...variable, name } : variable]] : [];
    };
    return visit(file, '', 0);
  });
  const variables = variablesOf(found);
  const netcdf = variables.some(({ dims }) => dims?.length);
  return {
    path,
    format: fromMatlab ? 'MATLAB 7.3' : netcdf ? 'NetCDF-4' : 'HDF5',
    variables: variables.map((variable) => withAllRecords(variable, variables)),
    labels,
    groupTimes,
    omissions,
  };
}
