import type { FactorOutcome } from '../lu';
import { memoryFor } from '../routine';
import { isSymmetric, type SparseMatrix } from './matrix';
import { linkPanels, RECORD } from './panels';
import { findSupernodes, MAX_WIDTH, type Supernodes } from './supernodes';

/**
 * P A Pᵀ = L D Lᵀ for a sparse symmetric matrix, by left-looking supernodal elimination. There is no pivoting,
 * so solutions are reliable for definite matrices. The ordering is found once, for all matrices of one pattern.
 */
export class SparseLDL {
  private readonly pattern: Supernodes;
  private readonly entries: Float64Array;
  private readonly pivots: Float64Array;
  private readonly permuted: Float64Array;
  /** The address of each row in the panel being factored. */
  private readonly rowAddress: Uint32Array;
  private readonly scaled: Float64Array;
  private readonly rows: Int32Array;
  private readonly table: Int32Array;
  /** A finished supernode waits in the list of the next one that it updates, from row `cursor` on. */
  private readonly waiting: Int32Array;
  private readonly link: Int32Array;
  private readonly cursor: Int32Array;
  private readonly kernels: ReturnType<typeof linkPanels>;

  constructor(
    private readonly matrix: SparseMatrix,
    pattern?: Supernodes,
  ) {
    if (!isSymmetric(matrix))
      throw new RangeError('The matrix must be symmetric, with both triangles stored.');
    this.pattern = pattern ?? findSupernodes(matrix);
    const { firstColumn, firstRow, firstEntry, rows, count } = this.pattern;
    const { size } = matrix;
    const doubles = [firstEntry[count], size, size, MAX_WIDTH * MAX_WIDTH];
    const integers = [size, rows.length, RECORD * (count + 1)];
    const { memory, starts } = memoryFor('The sparse factor', [
      ...doubles.map((length) => 8 * length),
      ...integers.map((length) => 4 * length),
    ]);
    [this.entries, this.pivots, this.permuted, this.scaled] = doubles.map(
      (length, k) => new Float64Array(memory.buffer, starts[k], length),
    );
    this.rowAddress = new Uint32Array(memory.buffer, starts[4], size);
    [this.rows, this.table] = [1, 2].map((k) => new Int32Array(memory.buffer, starts[4 + k], integers[k]));
    this.rows.set(rows);
    [firstColumn, firstRow, firstEntry].forEach((firsts, k) => {
      for (let s = 0; s <= count; s++) this.table[RECORD * s + k] = firsts[s];
    });
    [this.waiting, this.link, this.cursor] = [0, 1, 2].map(() => new Int32Array(count));
    this.kernels = linkPanels(memory);
  }

  /** Factors the constructor's matrix, or the one with other `values` on its pattern. */
  factor(values = this.matrix.values): FactorOutcome {
    this.waiting.fill(-1);
    this.entries.fill(0);
    for (let s = 0; s < this.pattern.count; s++) if (!this.factorSupernode(s, values)) return 'singular';
    return 'factored';
  }

  /** The number of negative eigenvalues of the factored matrix, by Sylvester's law of inertia. */
  negativeCount(): number {
    return this.pivots.reduce((total, pivot) => total + (pivot < 0 ? 1 : 0), 0);
  }

  /** Overwrites b with the solution of A x = b. */
  solve(b: Float64Array): Float64Array {
    const { entries, rows, permuted, pivots, table, kernels } = this;
    const places = [entries, rows, permuted, pivots].map(({ byteOffset }) => byteOffset);
    const record = (s: number) => table.byteOffset + 4 * RECORD * s;
    const { count, order, place } = this.pattern;
    gather(b, order, permuted);
    kernels.sweepForward(record(0), record(count), ...places);
    kernels.sweepBackward(record(count - 1), record(-1), ...places);
    gather(permuted, place, b);
    return b;
  }

  private factorSupernode(s: number, values: Float64Array): boolean {
    const { firstColumn, firstRow } = this.pattern;
    this.load(s, values);
    for (let source = this.waiting[s]; source >= 0;) {
      const following = this.link[source];
      this.enqueue(source, this.update(s, source, this.cursor[source]));
      source = following;
    }
    this.enqueue(s, firstRow[s] + firstColumn[s + 1] - firstColumn[s]);
    return this.factorPanel(s);
  }

  private enqueue(s: number, from: number): void {
    const { firstRow, ofColumn } = this.pattern;
    if (from === firstRow[s + 1]) return;
    const target = ofColumn[this.rows[from]];
    this.cursor[s] = from;
    this.link[s] = this.waiting[target];
    this.waiting[target] = s;
  }

  /** The entries come first in memory, so that an entry's address is eight times its index. */
  private load(s: number, values: Float64Array): void {
    const { order, place, firstColumn, firstRow, firstEntry, rows } = this.pattern;
    const { starts, columns } = this.matrix;
    const { entries, rowAddress } = this;
    const first = firstColumn[s],
      width = firstColumn[s + 1] - first;
    for (let r = firstRow[s], p = firstEntry[s]; r < firstRow[s + 1]; r++, p += width)
      rowAddress[rows[r]] = 8 * p;
    for (let j = first; j < first + width; j++) {
      for (let p = starts[order[j]]; p < starts[order[j] + 1]; p++) {
        const i = place[columns[p]];
        if (i >= j) entries[(rowAddress[i] >>> 3) + j - first] = values[p];
      }
    }
  }

  /** Subtracts the source's L D Lᵀ from panel s, and returns the source's first row beyond the columns of s. */
  private update(s: number, source: number, from: number): number {
    const { firstColumn, firstRow, firstEntry } = this.pattern;
    const { entries, pivots, scaled, rows } = this;
    const first = firstColumn[source],
      depth = firstColumn[source + 1] - first,
      end = firstRow[source + 1];
    const top = firstEntry[source] + (from - firstRow[source]) * depth;
    for (let k = 0; k < depth * MAX_WIDTH; k++) scaled[k] = 0;
    let beyond = from;
    for (let p = top; beyond < end && rows[beyond] < firstColumn[s + 1]; beyond++) {
      const column = rows[beyond] - firstColumn[s];
      for (let k = 0; k < depth; k++) scaled[k * MAX_WIDTH + column] = entries[p++] * pivots[first + k];
    }
    this.kernels.updates[firstColumn[s + 1] - firstColumn[s] - 1](
      8 * top,
      rows.byteOffset + 4 * from,
      rows.byteOffset + 4 * end,
      scaled.byteOffset,
      scaled.byteOffset + 8 * MAX_WIDTH * depth,
      this.rowAddress.byteOffset,
    );
    return beyond;
  }

  private factorPanel(s: number): boolean {
    const { firstColumn, firstEntry } = this.pattern;
    const { pivots } = this;
    const first = firstColumn[s],
      width = firstColumn[s + 1] - first;
    this.kernels.eliminations[width - 1](
      8 * firstEntry[s],
      8 * firstEntry[s + 1],
      pivots.byteOffset + 8 * first,
    );
    for (let j = first; j < first + width; j++)
      if (pivots[j] === 0 || !Number.isFinite(pivots[j])) return false;
    return true;
  }
}

function gather(from: Float64Array, indices: Int32Array, into: Float64Array): void {
  for (let k = 0; k < indices.length; k++) into[k] = from[indices[k]];
}
