/** MATLAB keeps a series as a cell array or an array of structures, with one entry a frame. */
import { product, wholeOf, type Variable } from '../dataset';

const LONGEST_AXIS = 100_000;

function stacked(frames: Variable[]): Variable {
  const read: Variable['read'] = ({ start: [first, ...start], count: [length, ...count] }) => {
    const values = new Float64Array(length * product(count));
    for (let k = 0; k < length; k++) values.set(frames[first + k].read({ start, count }), k * product(count));
    return values;
  };
  return { ...frames[0], type: 'float64', shape: [frames.length, ...frames[0].shape], read };
}

/** An axis that each frame repeats is kept once. Vectors that differ are no field, and are left out. */
function sharedAxis(frames: Variable[]): Variable[] {
  if (product(frames[0].shape) > LONGEST_AXIS) return [];
  const first = frames[0].read(wholeOf(frames[0]));
  const repeats = (frame: Variable) => frame.read(wholeOf(frame)).every((value, i) => value === first[i]);
  return frames.every(repeats) ? [frames[0]] : [];
}

/** Arrays that have one name and shape in every entry become one, with a further dimension. */
export function joinFrames(entries: Variable[][]): Variable[] {
  return [...Map.groupBy(entries.flat(), ({ name }) => name).values()].flatMap((frames) => {
    const [{ shape }] = frames;
    const isWhole =
      frames.length === entries.length && frames.every((frame) => String(frame.shape) === String(shape));
    if (!isWhole || product(shape) === 0) return [];
    return shape.filter((length) => length > 1).length === 1 ? sharedAxis(frames) : [stacked(frames)];
  });
}
