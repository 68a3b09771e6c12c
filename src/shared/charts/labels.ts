import { clamp } from './extent';
import { contains, overlap, shortened, type Box, type Mark, type TextMark } from './marks';
import type { Medium } from './sheet';

/** Text that may go at any corner of any of its anchors, `gap` pixels away. Earlier anchors are preferred. */
export interface Label {
  text: string;
  anchors: [number, number][];
  gap: number;
}

const SIZE = 11;
const HEIGHT = SIZE + 2;
/** The side, in pixels, of the cells in which ink is recorded. */
const CELL = 3;

/** A function that counts the cells of a box through which a stroke or symbol passes. */
function inkCounter(marks: Mark[], box: Box): (place: Box) => number {
  const columns = Math.ceil(box.width / CELL) + 1;
  const inked = new Uint8Array(columns * (Math.ceil(box.height / CELL) + 1));
  const cell = (x: number, y: number) =>
    Math.floor((y - box.y) / CELL) * columns + Math.floor((x - box.x) / CELL);
  for (const mark of marks) {
    if (mark.kind !== 'path' || (mark.fill && mark.opacity)) continue;
    const { path, radius } = mark;
    for (let k = 0; k < path.length; k += 2) {
      const [dx, dy] = radius ? [0, 0] : [path[k + 2] - path[k] || 0, path[k + 3] - path[k + 1] || 0];
      const steps = Math.min(1000, Math.ceil(Math.hypot(dx, dy) / CELL)) || 1;
      for (let step = 0; step < steps; step++) {
        const [x, y] = [path[k] + (dx * step) / steps, path[k + 1] + (dy * step) / steps];
        if (contains(box, x, y)) inked[cell(x, y)] = 1;
      }
    }
  }
  return ({ x, y, width, height }) => {
    let count = 0;
    for (let j = 2; j < height - 1; j += CELL)
      for (let i = 0; i < width; i += CELL) count += inked[cell(x + i, y + j)];
    return count;
  };
}

/** Puts each label inside `box`, clear of the others, where it hides least of `marks`. One with no place is left out. */
export function labelMarks(labels: Label[], marks: Mark[], box: Box, { measure, theme }: Medium): TextMark[] {
  if (labels.length === 0) return [];
  const inkIn = inkCounter(marks, box);
  const points = labels.flatMap(({ anchors }) => (anchors.length === 1 ? anchors : []));
  const taken: Box[] = [];
  return labels.flatMap(({ text: whole, anchors, gap }) => {
    const text = shortened(whole, box.width - 2 * gap - 1, measure, SIZE);
    const width = measure(text, SIZE);
    const places = anchors
      .flatMap(([x, y]) =>
        [y - gap - HEIGHT + 3, y + gap - 1]
          // Near the frame a place slides along the anchor's side, for the corners that are left may all be inked.
          .map((top) => clamp(top, box.y, box.y + box.height - HEIGHT))
          .flatMap((top) =>
            [x + gap, x - gap - width].map((left) => ({ x: left, y: top, width, height: HEIGHT })),
          ),
      )
      .filter((at) => contains(box, at.x, at.y) && contains(box, at.x + width, at.y + HEIGHT))
      .filter((at) => !taken.some((other) => overlap(at, other)));
    if (places.length === 0) return [];
    // Beside another labelled point, the text would be read as that one's.
    const rivals = points.filter(([x, y]) => Math.hypot(x - anchors[0][0], y - anchors[0][1]) > gap);
    const inks = places.map(
      (at) => inkIn(at) + 100 * rivals.filter(([x, y]) => contains(at, x, y, gap + 2)).length,
    );
    const { x, y } = places[inks.indexOf(Math.min(...inks))];
    taken.push({ x: x - 2, y, width: width + 4, height: HEIGHT });
    return { kind: 'text', text, x, y: y + HEIGHT / 2, size: SIZE, colour: theme.ink, halo: theme.paper };
  });
}
