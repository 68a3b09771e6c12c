/** Differences and interpolation in the index of a mesh, and what lies beyond its ends. */
import { differenceWeights } from '../../../numerics/finite-difference';
import { brentMinimum } from '../../../numerics/minimise';
import { gaussLegendre } from '../../../numerics/quadrature';

/** Sixth-order centred weights at the offsets -3 to 3. */
export const FIRST = [-1, 9, -45, 0, 45, -9, 1].map((weight) => weight / 60);
export const SECOND = [2, -27, 270, -490, 270, -27, 2].map((weight) => weight / 180);
export const GHOSTS = 3;

/** A field goes on past an end as its mirror image, or as the polynomial of a degree through its last values. */
export type End = 'even' | 'odd' | { degree: number };
export type Ends = readonly [End, End] | 'periodic';

/** A weighted sum of values at nodes. */
export type Terms = [node: number, weight: number][];

const count = (length: number, first = 0) => Array.from({ length }, (_, k) => first + k);

/** The value at any whole index, in terms of those at the nodes 0 to `last`. */
export function fold(ends: Ends, last: number, index: number): Terms {
  if (ends === 'periodic') return [[((index % last) + last) % last, 1]];
  if (index >= 0 && index <= last) return [[index, 1]];
  const [end, edge, inward] = index < 0 ? [ends[0], 0, 1] : [ends[1], last, -1];
  if (typeof end === 'string') {
    const sign = end === 'odd' ? -1 : 1;
    return fold(ends, last, 2 * edge - index).map(([node, weight]) => [node, sign * weight]);
  }
  const nodes = count(end.degree + 1).map((k) => edge + inward * k);
  const [weights] = differenceWeights(nodes, index, 0);
  return nodes.map((node, k) => [node, Math.round(weights[k])]);
}

/** A stencil whose first weight belongs to the index `first`. */
export function folded(ends: Ends, last: number, first: number, weights: ArrayLike<number>): Terms {
  const terms: Terms = [];
  for (let k = 0; k < weights.length; k++) {
    if (first + k >= 0 && first + k < last) terms.push([first + k, weights[k]]);
    else for (const [node, share] of fold(ends, last, first + k)) terms.push([node, share * weights[k]]);
  }
  return terms;
}

export function combine(terms: Terms, value: (node: number) => number): number {
  let sum = 0;
  for (const [node, weight] of terms) sum += weight * value(node);
  return sum;
}

/** Many weighted sums, laid out to be taken often. */
export class PackedTerms {
  private readonly ends: Int32Array;
  private readonly nodes: Int32Array;
  private readonly weights: Float64Array;

  constructor(sums: Terms[]) {
    let total = 0;
    this.ends = Int32Array.from(sums, ({ length }) => (total += length));
    [this.nodes, this.weights] = [new Int32Array(total), new Float64Array(total)];
    let p = 0;
    for (const terms of sums) for (const term of terms) [this.nodes[p], this.weights[p++]] = term;
  }

  /** Writes sum k to `out` at k, or at `targets[k]`. */
  combine(values: Float64Array, out: Float64Array, targets?: Int32Array): void {
    const { ends, nodes, weights } = this;
    for (let k = 0, p = 0; k < ends.length; k++) {
      let sum = 0;
      for (const end = ends[k]; p < end; p++) sum += weights[p] * values[nodes[p]];
      out[targets ? targets[k] : k] = sum;
    }
  }
}

const POINTS = 8;

/** The weights of the nodes 0 to POINTS - 1 in the value at x. */
function lagrangeWeights(x: number): number[] {
  const weights: number[] = [];
  for (let k = 0; k < POINTS; k++) {
    let above = 1;
    let below = 1;
    for (let j = 0; j < POINTS; j++) {
      if (j === k) continue;
      above *= x - j;
      below *= k - j;
    }
    weights.push(above / below);
  }
  return weights;
}

/** Interpolation of degree 7 at a fractional index: one-sided near an end that is no mirror. */
export function interpolation(ends: Ends, last: number, index: number): Terms {
  let first = Math.floor(index) + 1 - POINTS / 2;
  if (ends !== 'periodic') {
    if (typeof ends[0] !== 'string') first = Math.max(first, 0);
    if (typeof ends[1] !== 'string') first = Math.min(first, last + 1 - POINTS);
  }
  return folded(ends, last, first, lagrangeWeights(index - first));
}

/** The weights that integrate that interpolant over the whole mesh. */
export function quadrature(ends: Ends, last: number): Float64Array {
  const weights = new Float64Array(last + 1);
  const rule = gaussLegendre(POINTS / 2, 0, 1);
  for (let cell = 0; cell < last; cell++) {
    rule.nodes.forEach((at, k) => {
      for (const [node, weight] of interpolation(ends, last, cell + at))
        weights[node] += rule.weights[k] * weight;
    });
  }
  return weights;
}

/** The largest magnitude of the interpolant within a cell of `node`, and its fractional index. */
export function summit(ends: Ends, last: number, node: number, value: (node: number) => number) {
  const [low, high] =
    ends === 'periodic' ? [node - 1, node + 1] : [Math.max(0, node - 1), Math.min(last, node + 1)];
  const depth = (index: number) => -Math.abs(combine(interpolation(ends, last, index), value));
  const found = brentMinimum(depth, low, high, 1e-5);
  const own = Math.abs(value(node));
  return -found.value > own ? { index: found.x, value: -found.value } : { index: node, value: own };
}

/** The nodes at which a field that is periodic, or odd about both ends, is free. */
export const freeNodes = (ends: Ends, last: number) =>
  ends === 'periodic' ? count(last) : count(last - 1, 1);
