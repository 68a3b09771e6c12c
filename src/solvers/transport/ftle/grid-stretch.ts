/** The route of grid differences as a kernel, which does the bulk of a large field ten times as fast as `Route` does. */
import { chartFor } from '../../flow/chart';
import type { FlowModel } from '../../flow/flow';
import type { SeedGrid } from '../../flow/seed-grid';
import { Arena } from '../../kernel/arena';
import { compileKernel } from '../../kernel/compile';
import {
  add,
  and,
  apply,
  clamp,
  cos,
  div,
  dot,
  fma,
  gather,
  load,
  log,
  lt,
  mul,
  neg,
  pmin,
  select,
  sqrt,
  square,
  sub,
  uniform,
  type Value,
} from '../../kernel/expression';

const SIDES = [-1, 1];

/**
 * Writes the FTLE at the nodes `from` up to `to`, given each seed's final state. It writes NaN where it would lose
 * digits, and on or beside a pole.
 */
export type GridStretch = (states: Float64Array, from: number, to: number, into: Float64Array) => void;

/** It works on one row along x at a time, and reads copies of that row's states and of its neighbours'. */
export function gridStretch(grid: SeedGrid, sphere: FlowModel['sphere'], duration: number): GridStretch {
  const { axes, strides } = grid;
  const chart = chartFor({ sphere }, axes.length);
  const seedChart = chartFor({ sphere: sphere && { ...sphere, reachesPoles: false } }, axes.length);
  const [{ length }] = axes;
  const width = chart.dimension;
  const arena = new Arena();
  const tables = axes.map((axis) => arena.store(axis));
  const [columns, result] = [
    arena.store(Array.from({ length: length + 1 }, (_, i) => i)),
    arena.allocate(length + 1),
  ];
  const place = arena.allocate(axes.length);
  const ownRow = arena.allocate(length * width);
  const rows = axes.map((_, a) => SIDES.map(() => (a === 0 ? ownRow : arena.allocate(length * width))));

  // At an edge, a node is its own neighbour.
  const indexAlong = (a: number, side: number) =>
    clamp(add(a === 0 ? load(columns, 'A') : uniform(place + a), side), 0, axes[a].length - 1);
  const seed = axes.map((_, a): Value => gather(tables[a], indexAlong(a, 0)));
  const ends = axes.map((_, a) => SIDES.map((side) => gather(tables[a], indexAlong(a, side))));
  const chords = (position: (a: number, k: number) => Value[]) =>
    axes.map((_, a) => {
      const low = position(a, 0);
      return position(a, 1).map((value, i) => (value === low[i] ? 0 : sub(value, low[i])));
    });
  const before = chords((a, k) => seedChart.position(seed.with(a, ends[a][k])));
  const after = chords((a, k) => {
    const index = mul(indexAlong(0, a === 0 ? SIDES[k] : 0), width);
    return chart.position(Array.from({ length: chart.moving }, (_, c) => gather(rows[a][k] + c, index)));
  });
  const largest = largestEigenvalue(gradientColumns(before, after));
  const isOffPole = !sphere || and(lt(-90, ends[1][0]), lt(ends[1][1], 90));
  const isSound = and(isOffPole, and(lt(1e-60, largest), lt(largest, 1e60)));
  // The logarithm of a number that is not sound would send the rest of the row down the slow path.
  const value = select(isSound, div(mul(0.5, log(select(isSound, largest, 1))), duration), NaN);
  const kernel = compileKernel(arena, [{ address: result, value }]);
  const memory = arena.view(0, rows.at(-1)![1] + length * width);

  return (states, from, to, into) => {
    for (let first = from, count; first < to; first += count) {
      const column = grid.indexAlong(first, 0);
      count = Math.min(to - first, length - column);
      const [low, high] = [Math.max(0, column - 1), Math.min(length, column + count + 1)];
      const copy = (start: number, row: number) =>
        memory.set(states.subarray((start + low) * width, (start + high) * width), row + low * width);
      copy(first - column, ownRow);
      for (let a = 1; a < axes.length; a++) {
        const index = (memory[place + a] = grid.indexAlong(first, a));
        copy(first - column - (index > 0 ? strides[a] : 0), rows[a][0]);
        copy(first - column + (index < axes[a].length - 1 ? strides[a] : 0), rows[a][1]);
      }
      kernel(count, column);
      into.set(memory.subarray(result, result + count), first);
    }
  };
}

/** Making the chords `before` orthonormal turns the chords `after` into the columns of the gradient. */
function gradientColumns(before: Value[][], after: Value[][]): Value[][] {
  const { length } = before[0];
  const done: Value[][] = [];
  for (let both of before.map((chord, k) => [...chord, ...after[k]])) {
    for (const earlier of done) {
      const overlap = dot(both.slice(0, length), earlier);
      both = both.map((value, i) => dot([neg(overlap)], [earlier[i]], value));
    }
    const shrink = div(1, sqrt(dot(both.slice(0, length), both)));
    done.push(both.map((value) => dot([value], [shrink])));
  }
  return done.map((both) => both.slice(length));
}

/** Of the columns' Gram matrix. That of three solves its cubic by cosines, which fails near a double largest root. */
function largestEigenvalue([a, b, c]: Value[][]): Value {
  const [aa, bb, ab] = [dot(a, a), dot(b, b), dot(a, b)];
  if (!c) return fma(0.5, add(aa, bb), sqrt(fma(ab, ab, square(mul(0.5, sub(aa, bb))))));
  const [cc, ac, bc] = [dot(c, c), dot(a, c), dot(b, c)];
  const mean = div(add(add(aa, bb), cc), 3);
  const [p, q, r] = [aa, bb, cc].map((entry) => sub(entry, mean));
  const spread = sqrt(div(fma(2, dot([ab, ac, bc], [ab, ac, bc]), dot([p, q, r], [p, q, r])), 6));
  const minors = [fma(q, r, neg(square(bc))), fma(bc, ac, neg(mul(ab, r))), fma(ab, bc, neg(mul(q, ac)))];
  const cosine = pmin(div(dot([p, ab, ac], minors), mul(mul(2, spread), square(spread))), 1);
  return select(lt(-0.99, cosine), fma(mul(2, spread), cos(div(apply('acos', cosine), 3)), mean), NaN);
}
