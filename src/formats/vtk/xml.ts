/** VTK's XML formats: the five kinds of data set, and the files that list others. */
import { InputError } from '../../shared/errors';
import { damaged } from '../dataset';
import { arrayDecoder } from './data-array';
import { descendants, parseElements, type Element } from './elements';
import {
  countedLists,
  hasStrips,
  imageAxes,
  TIME_ARRAY,
  type CellList,
  type Geometry,
  type VtkFile,
} from './piece';

type Decode = (array: Element) => Float64Array;

const arraysIn = (parent: Element, name: string) => descendants(descendants(parent, name)[0], 'DataArray');

const numbersOf = (element: Element, key: string, fallback: string) =>
  (element.attributes.get(key) ?? fallback).trim().split(/\s+/).map(Number);

function cellsOf(piece: Element, group: string, decode: Decode, path: string): CellList {
  const listIn = (parent: string, name: string) => {
    const array = arraysIn(piece, parent).find(({ attributes }) => attributes.get('Name') === name);
    return array && decode(array);
  };
  const list = (name: string) => listIn(group, name);
  const [ends = new Float64Array(), connectivity = new Float64Array()] = [
    list('offsets'),
    list('connectivity'),
  ];
  if (group === 'Polys' && listIn('Strips', 'offsets')?.length) throw hasStrips(path);
  if (group === 'Polys')
    return {
      ends,
      connectivity,
      skipped: ['Verts', 'Lines'].reduce(
        (count, other) => count + (listIn(other, 'offsets')?.length ?? 0),
        0,
      ),
    };
  const [faces, faceEnds] = [list('faces'), list('faceoffsets')];
  // From version 2.3, polyhedra list their faces by number.
  const [corners, cornerEnds, numbers, numberEnds] = [
    'face_connectivity',
    'face_offsets',
    'polyhedron_to_faces',
    'polyhedron_offsets',
  ].map(list);
  let previous = 0;
  const faceStarts = faceEnds?.map((end) => (end < 0 ? 0 : [previous, (previous = end)][0]));
  const facesOf = (cell: number) => {
    if (faces && faceStarts && faceEnds)
      return countedLists(faces.subarray(faceStarts[cell] + 1, faceEnds[cell]), path);
    if (!corners || !cornerEnds || !numbers || !numberEnds) throw damaged(path, 'a polyhedron has no faces');
    return Array.from(numbers.subarray(numberEnds[cell - 1] ?? 0, numberEnds[cell]), (face) =>
      corners.subarray(cornerEnds[face - 1] ?? 0, cornerEnds[face]),
    );
  };
  return { ends, connectivity, types: list('types') ?? new Float64Array(), facesOf };
}

function geometryOf(set: Element, piece: Element, decode: Decode, path: string): Geometry {
  const extent = numbersOf(piece, 'Extent', '');
  const first = [0, 1, 2].map((a) => extent[2 * a]);
  const dimensions = first.map((start, a) => extent[2 * a + 1] - start + 1);
  if (set.name === 'ImageData') {
    if (numbersOf(set, 'Direction', '1').some((entry, i) => entry !== (i % 4 === 0 ? 1 : 0)))
      throw new InputError(
        `${path} is an image that is turned against the axes. Save it as a structured grid.`,
      );
    return {
      axes: imageAxes(
        first,
        dimensions,
        numbersOf(set, 'Origin', '0 0 0'),
        numbersOf(set, 'Spacing', '1 1 1'),
        path,
      ),
    };
  }
  const arrays = arraysIn(piece, set.name === 'RectilinearGrid' ? 'Coordinates' : 'Points').map(decode);
  if (arrays.length !== (set.name === 'RectilinearGrid' ? 3 : 1)) throw damaged(path, 'it lacks coordinates');
  if (set.name === 'RectilinearGrid') return { axes: arrays };
  if (set.name === 'StructuredGrid') return { points: arrays[0], dimensions };
  return {
    points: arrays[0],
    cells: cellsOf(piece, set.name === 'PolyData' ? 'Polys' : 'Cells', decode, path),
  };
}

export function parseXml(path: string, bytes: Buffer): VtkFile {
  const text = bytes.toString('latin1');
  const { root, appended } = parseElements(text, path);
  const decode = arrayDecoder(path, bytes, text, root, appended);
  const set = root.children.find(({ name }) => name === root.attributes.get('type'));
  if (
    !set ||
    !/^(P?(ImageData|(Rectilinear|Structured|Unstructured)Grid|PolyData)|Collection|vtkMultiBlockDataSet|vtkPartitionedDataSet\w*)$/.test(
      set.name,
    )
  )
    throw new InputError(
      `${path} holds VTK data of the type ${root.attributes.get('type')}. Save them as an unstructured grid.`,
    );
  if (numbersOf(set, 'TimeValues', '0').length > 1)
    throw new InputError(`${path} holds several time steps. Save each in a file of its own, as a series.`);
  const clock = arraysIn(root, 'FieldData').find(({ attributes }) =>
    TIME_ARRAY.test(attributes.get('Name') ?? ''),
  );
  const members = [...descendants(set, 'DataSet'), ...descendants(set, 'Piece')].flatMap(({ attributes }) => {
    const [file, time] = [attributes.get('file') ?? attributes.get('Source'), attributes.get('timestep')];
    return file ? [{ file, time: time ? Number(time) : undefined }] : [];
  });
  const pieces = descendants(members.length > 0 ? undefined : set, 'Piece').map((piece) => ({
    path,
    geometry: () => geometryOf(set, piece, decode, path),
    arrays: (['point', 'cell'] as const).flatMap((location) =>
      arraysIn(piece, location === 'point' ? 'PointData' : 'CellData').map((array) => ({
        name: array.attributes.get('Name') ?? '',
        location,
        components: numbersOf(array, 'NumberOfComponents', '1')[0],
        read: () => decode(array),
      })),
    ),
  }));
  return { pieces, members, time: clock && decode(clock)[0] };
}
