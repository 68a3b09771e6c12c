import type { SparseMatrix } from './matrix';
import { minimumDegreeOrder } from './ordering';

/** A row of a panel stays in four registers. */
export const MAX_WIDTH = 8;

/** The pattern of a Cholesky factor, as runs of columns (supernodes) that share their rows. */
export interface Supernodes {
  /** The original unknown at each place, and the place of each original unknown. */
  order: Int32Array;
  place: Int32Array;
  count: number;
  /** Supernode s has columns firstColumn[s] to firstColumn[s + 1] - 1. */
  firstColumn: Int32Array;
  ofColumn: Int32Array;
  /** Its ascending rows, its own columns first, are rows[firstRow[s]] to rows[firstRow[s + 1] - 1]. */
  firstRow: Int32Array;
  rows: Int32Array;
  /** Where its row-major panel begins among the factor's entries. */
  firstEntry: Int32Array;
}

export function findSupernodes(matrix: SparseMatrix): Supernodes {
  const { size } = matrix;
  const unsorted = minimumDegreeOrder(matrix);
  const tree = eliminationTree(matrix, unsorted);
  const sorting = postorder(tree);
  const order = composed(unsorted, sorting);
  const place = inverted(order);
  const parent = composed(inverted(sorting), composed(tree, sorting));
  const heights = new Int32Array(size);
  walkFactor(matrix, order, composed(place, order), parent, heights);

  const ofColumn = new Int32Array(size);
  const firsts: number[] = [];
  for (let j = 0, width = 0, zeros = 0; j < size; j++, width++) {
    // A column joins the one before it even at the price of some stored zeros, since wide panels run faster.
    if (j > 0) zeros += width * (heights[j] + 1 - heights[j - 1]);
    if (j === 0 || parent[j - 1] !== j || width === MAX_WIDTH || zeros > 8 + (width * heights[j]) / 10) {
      firsts.push(j);
      width = zeros = 0;
    }
    ofColumn[j] = firsts.length - 1;
  }
  const count = firsts.length;
  const firstColumn = new Int32Array(firsts.concat(size));
  const [firstRow, firstEntry, above] = [
    new Int32Array(count + 1),
    new Int32Array(count + 1),
    new Int32Array(count),
  ];
  for (let s = 0; s < count; s++) {
    const [first, end] = [firstColumn[s], firstColumn[s + 1]];
    const height = end - 1 - first + heights[end - 1];
    firstRow[s + 1] = firstRow[s] + height;
    firstEntry[s + 1] = firstEntry[s] + height * (end - first);
    if (firstEntry[s + 1] < 0) throw new RangeError('The sparse factor would need more than 16 GiB.');
    above[s] = parent[end - 1] < 0 ? -1 : ofColumn[parent[end - 1]];
  }
  const rows = new Int32Array(firstRow[count]);
  walkFactor(matrix, order, ofColumn, above, firstRow.slice(), rows);
  return { order, place, count, firstColumn, ofColumn, firstRow, rows, firstEntry };
}

/**
 * Row i of the factor reaches the groups of columns on the tree's paths from the matrix's entries up to i.
 * Advances `next` once for each, and records the row there if `rows` is given.
 */
function walkFactor(
  { size, starts, columns }: SparseMatrix,
  order: Int32Array,
  groupOf: Int32Array,
  parent: Int32Array,
  next: Int32Array,
  rows?: Int32Array,
): void {
  const place = inverted(order);
  const seen = new Int32Array(parent.length).fill(-1);
  for (let i = 0; i < size; i++) {
    // One step before the row's entries stands for the diagonal, which may not be stored.
    for (let first = starts[order[i]], p = first - 1; p < starts[order[i] + 1]; p++) {
      const j = p < first ? i : place[columns[p]];
      if (j > i) continue;
      for (
        let group = groupOf[j];
        group >= 0 && group <= groupOf[i] && seen[group] !== i;
        group = parent[group]
      ) {
        seen[group] = i;
        if (rows) rows[next[group]] = i;
        next[group]++;
      }
    }
  }
}

/** The parent of each column is the first row below its diagonal in the factor, or -1 (Liu 1990). */
function eliminationTree({ size, starts, columns }: SparseMatrix, order: Int32Array): Int32Array {
  const place = inverted(order);
  const parent = new Int32Array(size).fill(-1);
  const ancestor = parent.slice();
  for (let i = 0; i < size; i++) {
    for (let p = starts[order[i]]; p < starts[order[i] + 1]; p++) {
      for (let j = place[columns[p]]; j >= 0 && j < i;) {
        const higher = ancestor[j];
        ancestor[j] = i;
        if (higher < 0) parent[j] = i;
        j = higher;
      }
    }
  }
  return parent;
}

/** An order in which every subtree is contiguous, with its root last. */
function postorder(parent: Int32Array): Int32Array {
  const size = parent.length;
  const descendants = new Int32Array(size + 1);
  const above = (j: number) => (parent[j] < 0 ? size : parent[j]);
  for (let j = 0; j < size; j++) descendants[above(j)] += descendants[j] + 1;
  const free = new Int32Array(size + 1).fill(size);
  const order = new Int32Array(size);
  for (let j = size - 1; j >= 0; j--) {
    free[j] = free[above(j)] - 1;
    order[free[j]] = j;
    free[above(j)] -= descendants[j] + 1;
  }
  return order;
}

/** outer[inner[k]] for each k. An inner -1 stays. */
function composed(outer: Int32Array, inner: Int32Array): Int32Array {
  const out = new Int32Array(inner.length);
  for (let k = 0; k < inner.length; k++) out[k] = inner[k] < 0 ? -1 : outer[inner[k]];
  return out;
}

function inverted(order: Int32Array): Int32Array {
  const place = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) place[order[k]] = k;
  return place;
}
