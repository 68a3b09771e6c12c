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

const sizeOf = (frame?: Variable) =>
  frame && product(frame.shape) > 0 ? frame.shape.toReversed().join(' x ') : 'empty';

/** Arrays that have one name and shape in every entry become one, with a further dimension. `omissions` gains why fields do not. */
export function joinFrames(entries: Variable[][], omissions: string[]): Variable[] {
  const byName = entries.map((entry) => new Map(entry.map((frame) => [frame.name, frame])));
  return [...Map.groupBy(entries.flat(), ({ name }) => name)].flatMap(([name, frames]) => {
    const model = frames.find(({ shape }) => product(shape) > 0);
    if (!model) return [];
    const rank = model.shape.filter((length) => length > 1).length;
    const odd = byName.findIndex((entry) => sizeOf(entry.get(name)) !== sizeOf(model));
    if (odd < 0 && frames.length === entries.length)
      return rank === 1 ? sharedAxis(frames) : [stacked(frames)];
    if (odd >= 0 && rank > 1)
      omissions.push(
        `${name} is no series, as its frame ${odd + 1} is ${sizeOf(byName[odd].get(name))} where another is ${sizeOf(model)}. Remove that frame, or fill it with NaN.`,
      );
    return [];
  });
}
