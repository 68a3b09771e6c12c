/** The inner loops of `SparseLDL`, unrolled for each width of a panel. A panel is row-major, its own rows first. */
import { instantiate } from '../../kernel/wasm';
import { indices, Routine, type Linked, type Local } from '../routine';
import { MAX_WIDTH } from './supernodes';

/** The offset and the count of doubles of each vector along a row. */
const piecesOf = (width: number) => indices(Math.ceil(width / 2)).map((p) => [2 * p, width - 2 * p] as const);

/** (panel, rows, end of rows, x, x at the panel's first column): its part in solving L y = x. */
function forward(width: number): Routine {
  const r = new Routine(5);
  const [panel, row, end, x, own] = r.args;
  const known: Local[] = [];
  for (let k = 0; k < width; k++) {
    known[k] = known.reduce(
      (rest, value, j) => r.subtractProduct(rest, r.splat(panel, k * width + j), value),
      r.splat(own, k),
    );
    r.store(known[k], own, k, 1);
  }
  const pairs = piecesOf(width).map(([k]) => r.join(known[k], known[k + 1] ?? r.constant(0)));
  r.advance(panel, 8 * width * width);
  r.advance(row, 4 * width);
  r.loop(row, end, 4, () => {
    const sum = piecesOf(width).reduce(
      (total, piece, p) => r.addProduct(total, r.load(panel, ...piece), pairs[p]),
      r.constant(0),
    );
    const target = r.address(x, r.integer(row));
    r.store(r.apply('sub', r.splat(target), r.total(sum)), target, 0, 1);
    r.advance(panel, 8 * width);
  });
  return r;
}

/** The same and then its pivots, for D Lᵀ y = x. Rows go from the last up, so that a sweep reads memory one way. */
function backward(width: number): Routine {
  const r = new Routine(6);
  const [panel, first, end, x, own, pivots] = r.args;
  const sums = piecesOf(width).map((piece) =>
    r.apply('div', r.load(own, ...piece), r.load(pivots, ...piece)),
  );
  const entry = r.address(panel, r.difference(end, first), 2 * width);
  const row = r.plus(end, -4);
  r.loop(row, r.plus(first, 4 * (width - 1)), -4, () => {
    const known = r.splat(r.address(x, r.integer(row)));
    r.advance(entry, -8 * width);
    piecesOf(width).forEach((piece, p) =>
      r.assign(sums[p], r.subtractProduct(sums[p], r.load(entry, ...piece), known)),
    );
  });
  const values = indices(width).map((k) => (k % 2 ? r.swap(sums[k >> 1]) : sums[k >> 1]));
  for (let k = width - 1; k >= 0; k--) {
    r.store(values[k], own, k, 1);
    for (let j = 0; j < k; j++)
      values[j] = r.subtractProduct(values[j], r.splat(panel, k * width + j), values[k]);
  }
  return r;
}

/**
 * (source, rows, end of rows, weights, end of weights, row addresses) takes from the panel's rows the product of the
 * source's rows with the weights, which have `MAX_WIDTH` doubles for each column of the source.
 */
function update(width: number): Routine {
  const r = new Routine(6);
  const [source, row, end, weights, lastWeights, addresses] = r.args;
  r.loop(row, end, 4, () => {
    const target = r.integer(r.address(addresses, r.integer(row), 4));
    const sums = piecesOf(width).map((piece) => r.load(target, ...piece));
    const weight = r.plus(weights, 0);
    r.loop(weight, lastWeights, 8 * MAX_WIDTH, () => {
      const factor = r.splat(source);
      sums.forEach((sum, p) => r.assign(sum, r.subtractProduct(sum, r.load(weight, 2 * p), factor)));
      r.advance(source, 8);
    });
    piecesOf(width).forEach((piece, p) => r.store(sums[p], target, ...piece));
  });
  return r;
}

/** (panel, end of panel, pivots) factors a panel that has had all its updates. A zero pivot is left for the caller to find. */
function eliminate(width: number): Routine {
  const r = new Routine(3);
  const [panel, end, pivots] = r.args;
  const row = r.plus(panel, 0);
  /** Turns a row into its entries of L, by way of those of L D. The one on the diagonal is a pivot. */
  const reduce = (diagonal: number) => {
    const scaled: Local[] = [];
    for (let j = 0; j < Math.min(width, diagonal + 1); j++) {
      scaled[j] = scaled.reduce(
        (rest, value, k) => r.subtractProduct(rest, value, r.splat(panel, j * width + k)),
        r.splat(row, j),
      );
      if (j === diagonal) r.store(scaled[j], pivots, j, 1);
      else r.store(r.apply('div', scaled[j], r.splat(pivots, j)), row, j, 1);
    }
  };
  for (let i = 0; i < width; i++) {
    reduce(i);
    r.advance(row, 8 * width);
  }
  r.loop(row, end, 8 * width, () => reduce(width));
  return r;
}

/** A table has three integers for each supernode: its first column, first row and first entry. */
export const RECORD = 3;

/** (first record, record beyond the last, entries, rows, x, pivots) visits every panel, upward or downward. */
function sweep(direction: 1 | -1): Routine {
  const r = new Routine(6);
  const [record, end, entries, rows, x, pivots] = r.args;
  r.loop(record, end, 4 * RECORD * direction, () => {
    const column = r.integer(record);
    const width = r.difference(r.integer(record, RECORD), column);
    const args = [
      r.address(entries, r.integer(record, 2)),
      r.address(rows, r.integer(record, 1), 4),
      r.address(rows, r.integer(record, RECORD + 1), 4),
      x,
      r.address(x, column),
      ...(direction > 0 ? [] : [r.address(pivots, column)]),
    ];
    for (let k = 0; k < MAX_WIDTH; k++)
      r.whenEqual(width, k + 1, () => r.call(k + (direction > 0 ? 0 : MAX_WIDTH), ...args));
  });
  return r;
}

let routines: Routine[] | undefined;

export function linkPanels(memory: WebAssembly.Memory) {
  routines ??= [
    ...[forward, backward, update, eliminate].flatMap((write) => indices(MAX_WIDTH).map((k) => write(k + 1))),
    sweep(1),
    sweep(-1),
  ];
  const linked: Linked[] = instantiate(routines, memory);
  const [sweepForward, sweepBackward] = linked.slice(-2);
  const [updates, eliminations] = [2, 3].map((k) => linked.slice(k * MAX_WIDTH, (k + 1) * MAX_WIDTH));
  return { sweepForward, sweepBackward, updates, eliminations };
}
