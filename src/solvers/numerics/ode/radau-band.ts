/**
 * Radau's real and complex band matrices, eliminated side by side in code that is unrolled for the band. Each is
 * A = D (I + L) (I + U), with no row exchanges. An entry is three doubles: the complex number, then the real one.
 * A row holds L, then 1 / D in the diagonal's place, then U.
 */
import { indices, Routine, type Local } from '../routine';

export const ENTRY = 3;
const REAL = 2;

/** Arithmetic on one part of the entries. A complex number fills a vector, and a real one its first lane. */
interface Field {
  load(address: Local, entry: number): Local;
  store(value: Local, address: Local, entry: number): void;
  /** a, made ready to multiply: as it is and, if complex, times i. */
  prepare(a: Local): Local[];
  multiply(a: Local[], b: Local): Local;
  /** sum - a × the entry */
  subtractProduct(sum: Local, a: Local[], address: Local, entry: number): Local;
  reciprocal(a: Local): Local;
}

function reals(r: Routine): Field {
  const load = (address: Local, entry: number) => r.splat(address, ENTRY * entry + REAL);
  return {
    load,
    store: (value, address, entry) => r.store(value, address, ENTRY * entry + REAL, 1),
    prepare: (a) => [a],
    multiply: ([a], b) => r.apply('mul', a, b),
    subtractProduct: (sum, [a], address, entry) => r.subtractProduct(sum, a, load(address, entry)),
    reciprocal: (a) => r.apply('div', r.constant(1), a),
  };
}

function complexes(r: Routine): Field {
  const imaginarySign = r.constant(0, -0);
  return {
    load: (address, entry) => r.load(address, ENTRY * entry),
    store: (value, address, entry) => r.store(value, address, ENTRY * entry),
    prepare: (a) => [a, r.timesI(a)],
    multiply: ([a, turned], b) => r.complexProduct(a, b, turned),
    subtractProduct: (sum, a, address, entry) =>
      a.reduce((rest, part, k) => r.subtractProduct(rest, part, r.splat(address, ENTRY * entry + k)), sum),
    reciprocal(a) {
      const squared = r.total(r.apply('mul', a, a));
      // A square that overflows must give NaN, and not 0.
      const one = r.addProduct(r.constant(1), r.constant(0), squared);
      return r.apply('mul', r.apply('xor', a, imaginarySign), r.apply('div', one, squared));
    },
  };
}

/**
 * (row, slopes, mass, end of mass, header) factors λ M - J. The header holds the two λ as an entry. After them it
 * receives two doubles, the larger of which is the largest sum of |U| along a row, or NaN if anything was not finite.
 * `lower` rows of zeros must come before the first.
 */
export function factorRoutine(lower: number, upper: number): Routine {
  const r = new Routine(5);
  const [row, slopes, mass, end, header] = r.args;
  const width = lower + 1 + upper;
  const fields = [complexes(r), reals(r)];
  const [largest, poison] = [r.constant(0), r.constant(0)];
  r.loop(mass, end, 8, () => {
    const earlier = r.plus(row, -8 * ENTRY * width * lower);
    for (const field of fields) {
      const a = indices(width).map((j) =>
        r.apply('neg', field === fields[0] ? r.load(slopes, j, 1) : r.splat(slopes, j)),
      );
      a[lower] = r.addProduct(a[lower], field.load(header, 0), r.splat(mass));
      for (let k = 0; k < lower; k++) {
        const multiplier = field.prepare(a[k]);
        for (let j = 1; j <= upper; j++)
          a[k + j] = field.subtractProduct(a[k + j], multiplier, earlier, k * width + lower + j);
      }
      const inverse = field.prepare(field.reciprocal(a[lower]));
      let [above, all] = [r.constant(0), inverse[0]];
      for (const j of indices(width).reverse()) {
        const entry = j === lower ? inverse[0] : field.multiply(inverse, a[j]);
        field.store(entry, row, j);
        if (j > lower) above = r.apply('add', above, r.apply('abs', entry));
        if (j < lower) all = r.apply('add', all, entry);
      }
      r.assign(largest, r.apply('pmax', largest, above));
      r.assign(poison, r.addProduct(poison, r.constant(0), r.apply('add', all, above)));
    }
    r.advance(row, 8 * ENTRY * width);
    r.advance(slopes, 8 * (width + lower));
  });
  r.store(r.apply('add', largest, poison), header, ENTRY);
  return r;
}

/**
 * (row, x, end of x, real, ...) solves the real system, and with two more addresses, of a real and an imaginary part,
 * the complex one too. Right-hand sides are overwritten. x is scratch, with a band's width of zeros on either side.
 */
export function solveRoutine(lower: number, upper: number, withComplex: boolean): Routine {
  const r = new Routine(withComplex ? 6 : 4);
  const [row, x, end, real, re, im] = r.args;
  const width = lower + 1 + upper;
  const fields = withComplex ? [reals(r), complexes(r)] : [reals(r)];
  const start = r.plus(x, 0);
  const move = (rows: number) => {
    r.advance(row, 8 * ENTRY * width * rows);
    for (const side of r.args.slice(3)) r.advance(side, 8 * rows);
  };
  /** The nearest unknown comes last and from a register, since each row waits for it. */
  const substitute = (field: Field, sum: Local, nearest: Local, offsets: number[]) => {
    const window = r.plus(x, -8 * ENTRY * lower);
    for (const j of offsets) {
      const known = Math.abs(j) === 1 ? nearest : field.load(window, lower + j);
      sum = field.subtractProduct(sum, field.prepare(known), row, lower + j);
    }
    field.store(sum, x, 0);
    r.assign(nearest, sum);
  };

  const before = fields.map(() => r.constant(0));
  const left = indices(lower).map((k) => k - lower);
  r.loop(x, end, 8 * ENTRY, () => {
    fields.forEach((field, k) => {
      const given = k === 0 ? r.splat(real) : r.join(r.splat(re), r.splat(im));
      substitute(field, field.multiply(field.prepare(given), field.load(row, lower)), before[k], left);
    });
    move(1);
  });

  const after = fields.map(() => r.constant(0));
  const right = indices(upper).map((k) => upper - k);
  r.advance(x, -8 * ENTRY);
  r.loop(x, r.plus(start, -8 * ENTRY), -8 * ENTRY, () => {
    move(-1);
    fields.forEach((field, k) => substitute(field, field.load(x, 0), after[k], right));
    r.store(after[0], real, 0, 1);
    if (!withComplex) return;
    r.store(after[1], re, 0, 1);
    r.store(r.swap(after[1]), im, 0, 1);
  });
  return r;
}
