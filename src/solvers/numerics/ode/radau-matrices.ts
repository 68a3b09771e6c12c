/** The matrices λ M - J of Radau's Newton iteration, for one real and one complex λ. */
import { ComplexLU } from '../complex-lu';
import { LU } from '../lu';
import { Workspace, type Linked } from '../routine';
import { ENTRY, factorRoutine, solveRoutine } from './radau-band';

export interface StageMatrices {
  /** Factors both, for λ = real and λ = re + i im, and says whether it could. */
  factor(real: number, re: number, im: number): boolean;
  /** Overwrites a real right-hand side, and the two parts of a complex one, with the solutions. */
  solve(real: Float64Array, re: Float64Array, im: Float64Array): void;
  solveReal(real: Float64Array): void;
}

/** With partial pivoting, dense or banded. */
export class PivotedMatrices implements StageMatrices {
  private readonly real: LU;
  private readonly complex: ComplexLU;

  constructor(
    private readonly jacobian: LU,
    private readonly mass: Float64Array,
  ) {
    const { size, lower, upper } = jacobian;
    this.real = new LU(size, lower, upper);
    this.complex = new ComplexLU(size, lower, upper);
  }

  factor(shift: number, re: number, im: number): boolean {
    const { real, complex, mass } = this;
    const [slopes, entries] = [this.jacobian.entries, real.entries];
    // An infinite slope, such as that of a square root at 0, is left out: the matrix only steers the iteration.
    for (let k = 0; k < slopes.length; k++) entries[k] = slopes[k] - slopes[k] === 0 ? -slopes[k] : 0;
    complex.real.set(entries);
    complex.imaginary.fill(0);
    for (let i = 0; i < mass.length; i++) {
      const diagonal = real.index(i, i);
      entries[diagonal] += shift * mass[i];
      complex.real[diagonal] += re * mass[i];
      complex.imaginary[diagonal] = im * mass[i];
    }
    return real.factor() === 'factored' && complex.factor() === 'factored';
  }

  solve(real: Float64Array, re: Float64Array, im: Float64Array): void {
    this.real.solve(real);
    this.complex.solve(re, im);
  }

  solveReal(real: Float64Array): void {
    this.real.solve(real);
  }
}

/** The code grows as the square of the band. */
const WIDEST = 16;
/** Threshold pivoting: the diagonal serves as pivot while the rest of its row is at most this many times as large. */
const MOST_GROWTH = 100;
const HEADER = 8;
const workspace = new Workspace();

/** For a narrow band, in WebAssembly. `factor` declines matrices that need pivoting or are not finite. */
export class UnrolledMatrices implements StageMatrices {
  private readonly routines: Linked[];
  private readonly shifts = new Float64Array(ENTRY);
  /** Where the parts lie in the workspace, in doubles. */
  private readonly at: Record<'slopes' | 'mass' | 'rows' | 'x' | 'sides' | 'end', number>;
  private memory!: Float64Array;
  private sides!: Float64Array[];

  static suits({ size, lower, upper }: LU): boolean {
    return 2 * lower + upper < size && Math.max(lower, upper) <= WIDEST;
  }

  constructor(
    private readonly jacobian: LU,
    private readonly mass: Float64Array,
  ) {
    const { size, lower, upper, entries } = jacobian;
    this.routines = workspace.routines(`${lower} ${upper}`, () => [
      factorRoutine(lower, upper),
      solveRoutine(lower, upper, true),
      solveRoutine(lower, upper, false),
    ]);
    const row = ENTRY * (lower + 1 + upper);
    const masses = HEADER + entries.length;
    const rows = masses + size + row * lower;
    const x = rows + row * size + ENTRY * lower;
    const sides = x + ENTRY * (size + upper);
    this.at = { slopes: HEADER, mass: masses, rows, x, sides, end: sides + 3 * size };
  }

  factor(real: number, re: number, im: number): boolean {
    const { shifts } = this;
    shifts[0] = re;
    shifts[1] = im;
    shifts[2] = real;
    return this.eliminate();
  }

  solve(real: Float64Array, re: Float64Array, im: Float64Array): void {
    if (workspace.owner !== this) this.eliminate();
    const { at, sides } = this;
    sides[0].set(real);
    sides[1].set(re);
    sides[2].set(im);
    const end = at.x + ENTRY * real.length;
    this.routines[1](8 * at.rows, 8 * at.x, 8 * end, 8 * at.sides, sides[1].byteOffset, sides[2].byteOffset);
    real.set(sides[0]);
    re.set(sides[1]);
    im.set(sides[2]);
  }

  solveReal(real: Float64Array): void {
    if (workspace.owner !== this) this.eliminate();
    const { at, sides } = this;
    sides[0].set(real);
    this.routines[2](8 * at.rows, 8 * at.x, 8 * (at.x + ENTRY * real.length), 8 * at.sides);
    real.set(sides[0]);
  }

  private eliminate(): boolean {
    const { at, mass } = this;
    const size = mass.length;
    if (workspace.owner !== this) {
      this.memory = workspace.claim(this, at.end);
      this.memory.set(mass, at.mass);
      this.sides = [0, 1, 2].map((k) => this.memory.subarray(at.sides + k * size, at.sides + (k + 1) * size));
    }
    const { memory } = this;
    memory.set(this.shifts);
    memory.set(this.jacobian.entries, at.slopes);
    this.routines[0](8 * at.rows, 8 * at.slopes, 8 * at.mass, 8 * (at.mass + size), 0);
    return Math.max(memory[ENTRY], memory[ENTRY + 1]) <= MOST_GROWTH;
  }
}
