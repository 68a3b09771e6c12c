/** The product with the stiffness matrix, in WebAssembly that is unrolled for the degree. */
import { indices, Routine, Workspace, type Linked } from '../../../numerics/routine';

/** An element's rows go in pairs, with a row of zeros if one is left over. */
const pairsOf = (degree: number) => (degree >> 1) + 1;

/**
 * (matrices, u, last node of u, product). K annihilates constants, and taking one out first keeps rounding out of the
 * smallest elements. So an element's first column is not stored.
 */
function productRoutine(degree: number): Routine {
  const r = new Routine(4);
  const [matrix, u, end, product] = r.args;
  const pairs = pairsOf(degree);
  /** What the element before gave to the node that it shares with this one. */
  const carried = r.constant(0);
  r.loop(u, end, 8 * degree, () => {
    const base = r.splat(u);
    let sums = indices(pairs).map(() => r.constant(0));
    for (let j = 0; j < degree; j++) {
      const rise = r.apply('sub', r.splat(u, j + 1), base);
      sums = sums.map((sum, p) => r.addProduct(sum, r.load(matrix, 2 * (j * pairs + p)), rise));
    }
    sums[0] = r.apply('add', sums[0], carried);
    sums.forEach((sum, p) => r.store(sum, product, 2 * p));
    r.assign(carried, r.join(sums[pairs - 1], r.constant(0), degree % 2 ? 1 : 0));
    r.advance(matrix, 16 * pairs * degree);
    r.advance(product, 8 * degree);
  });
  return r;
}

const workspace = new Workspace();

export class Stiffness {
  private readonly multiply: Linked;
  private u!: Float64Array;
  private product!: Float64Array;

  /** `entries` are each element's matrix, one after the other. */
  constructor(
    readonly entries: Float64Array,
    private readonly degree: number,
  ) {
    [this.multiply] = workspace.routines(`${degree}`, () => [productRoutine(degree)]);
  }

  /** K u, in storage that the next product overwrites, of any matrix. */
  times(u: Float64Array): Float64Array {
    if (workspace.owner !== this) this.load(u.length);
    const { byteOffset } = this.u;
    this.u.set(u);
    this.multiply(0, byteOffset, byteOffset + 8 * (u.length - 1), this.product.byteOffset);
    return this.product;
  }

  private load(nodes: number): void {
    const { entries, degree } = this;
    const [order, height] = [degree + 1, 2 * pairsOf(degree)];
    const length = (nodes - 1) * height;
    const memory = workspace.claim(this, length + 2 * nodes + 1);
    for (let first = 0, column = 0; first < entries.length; first += order * order) {
      for (let j = 1; j < order; j++, column += height)
        for (let i = 0; i < order; i++) memory[column + i] = entries[first + i * order + j];
    }
    this.u = memory.subarray(length, length + nodes);
    this.product = memory.subarray(length + nodes, length + 2 * nodes);
  }
}
