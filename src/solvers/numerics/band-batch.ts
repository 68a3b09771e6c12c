import type { LU } from './lu';
import { indices, Routine, Workspace, type Linked } from './routine';

/**
 * A record holds one row of one system: the distance in bytes to the row that it is exchanged with, its column of L,
 * the reciprocal of its pivot, and its row of U. These are their offsets.
 */
const layoutOf = (lower: number, upper: number) => ({ pivot: 1 + lower, length: 2 + 2 * lower + upper });

/** (record, end of records, x, bytes between systems) takes one row of every system forward, or backward. */
function rowRoutine(lower: number, upper: number, isForward: boolean): Routine {
  const r = new Routine(4);
  const [record, end, x, stride] = r.args;
  const { pivot, length } = layoutOf(lower, upper);
  r.loop(record, end, 8 * length, () => {
    if (isForward) {
      const other = r.address(x, r.integer(record), 1);
      const value = r.splat(other);
      r.store(r.splat(x), other, 0, 1);
      r.store(value, x, 0, 1);
      for (let k = 1; k <= lower; k++)
        r.store(r.subtractProduct(r.splat(x, k), r.splat(record, k), value), x, k, 1);
    } else {
      const rest = indices(lower + upper).reduce(
        (sum, k) => r.subtractProduct(sum, r.splat(record, pivot + 1 + k), r.splat(x, 1 + k)),
        r.splat(x),
      );
      r.store(r.apply('mul', rest, r.splat(record, pivot)), x, 0, 1);
    }
    r.assign(x, r.address(x, stride, 1));
  });
  return r;
}

const workspace = new Workspace();

/**
 * Many factored systems of one size and one narrow band, as separation of variables gives. They are solved together, a
 * row at a time, since within one system every row must wait for the one before.
 */
export class BandBatch {
  private readonly routines: Linked[];
  private readonly size: number;
  /** The doubles from one right-hand side to the next, with zeros for the band to run into. */
  private readonly stride: number;
  /** The doubles in one row's records. */
  private readonly row: number;
  private memory!: Float64Array;

  constructor(private readonly systems: LU[]) {
    const [{ size, lower, upper }] = systems;
    this.size = size;
    this.stride = size + lower + upper;
    this.row = systems.length * layoutOf(lower, upper).length;
    this.routines = workspace.routines(`${lower} ${upper}`, () =>
      [true, false].map((isForward) => rowRoutine(lower, upper, isForward)),
    );
  }

  /** Overwrites each system's right-hand side, from its entry `first` on, with its solution. */
  solve(sides: Float64Array[], first = 0): void {
    if (workspace.owner !== this) this.load();
    const { memory, size, stride, row, systems } = this;
    const [forward, backward] = this.routines;
    const start = size * row;
    memory.fill(0, start);
    for (let k = 0; k < systems.length; k++) {
      const side = sides[k];
      for (let i = 0, p = start + k * stride; i < size; i++) memory[p++] = side[first + i];
    }
    for (let i = 0; i < size; i++) forward(8 * i * row, 8 * (i + 1) * row, 8 * (start + i), 8 * stride);
    for (let i = size - 1; i >= 0; i--) backward(8 * i * row, 8 * (i + 1) * row, 8 * (start + i), 8 * stride);
    for (let k = 0; k < systems.length; k++) {
      const side = sides[k];
      for (let i = 0, p = start + k * stride; i < size; i++) side[first + i] = memory[p++];
    }
  }

  private load(): void {
    const { systems, size, stride, row } = this;
    const [{ lower, upper }] = systems;
    const { pivot, length } = layoutOf(lower, upper);
    const memory = (this.memory = workspace.claim(this, size * row + systems.length * stride));
    const integers = new Int32Array(memory.buffer);
    systems.forEach((system, s) => {
      const { entries, exchanged } = system;
      for (let i = 0, record = s * length; i < size; i++, record += row) {
        integers[2 * record] = 8 * (exchanged[i] - i);
        for (let k = 1; k <= lower && i + k < size; k++) memory[record + k] = entries[system.index(i + k, i)];
        memory[record + pivot] = 1 / entries[system.index(i, i)];
        for (let k = 1; k <= lower + upper && i + k < size; k++)
          memory[record + pivot + k] = entries[system.index(i, i + k)];
      }
    });
  }
}
