/** The arithmetic of Radau IIA on its three stages, each a vector. Coefficients are read into locals, for speed. */

export type Stages = Float64Array[];

const ROOT6 = Math.sqrt(6);
export const NODES = [(4 - ROOT6) / 10, (4 + ROOT6) / 10, 1];
/** The weights of the stages in the error estimate. */
const ERROR = [(-13 - 7 * ROOT6) / 3, (-13 + 7 * ROOT6) / 3, -1 / 3];
/** The inverse of the method's matrix has the eigenvalues γ and α ± i β. */
export const EIGENVALUES = [
  3 + 3 ** (2 / 3) - 3 ** (1 / 3),
  3 + (3 ** (1 / 3) - 3 ** (2 / 3)) / 2,
  -(3 ** (5 / 6) + 3 ** (7 / 6)) / 2,
];
/** The first two rows of its eigenvectors T. The last is (1, 1, 0). */
const T = [
  0.09443876248897524, -0.1412552950209542, 0.03002919410514742, 0.2502131229653333, 0.20412935229379994,
  -0.3829421127572619,
];
/** The first and last rows of S = T⁻¹. The middle one is (0, 0, 1) less the first. */
const S = [
  4.178718591551904, 0.32768282076106237, 0.5233764454994495, 0.5028726349457868, -2.571926949855605,
  0.5960392048282249,
];

/** Turns the right-hand sides F at the stages Z into Newton's residuals S F - Λ S M Z / h. False if F is not finite. */
export function toResiduals([a, b, c]: Stages, [z1, z2, z3]: Stages, mass: Float64Array, h: number): boolean {
  const [s11, s12, s13, s31, s32, s33] = S;
  const [gamma, alpha, beta] = EIGENVALUES;
  let poison = 0;
  for (let i = 0; i < mass.length; i++) {
    const inertia = mass[i] / h;
    const w1 = inertia * (s11 * z1[i] + s12 * z2[i] + s13 * z3[i]);
    const w2 = inertia * z3[i] - w1;
    const w3 = inertia * (s31 * z1[i] + s32 * z2[i] + s33 * z3[i]);
    const f1 = s11 * a[i] + s12 * b[i] + s13 * c[i];
    const f2 = c[i] - f1;
    const f3 = s31 * a[i] + s32 * b[i] + s33 * c[i];
    poison += 0 * f1;
    a[i] = f1 - gamma * w1;
    b[i] = f2 - alpha * w2 + beta * w3;
    c[i] = f3 - alpha * w3 - beta * w2;
  }
  return poison === 0;
}

/** Adds T times Newton's corrections to the stages, and gives their weighted root mean square. */
export function correct([z1, z2, z3]: Stages, [a, b, c]: Stages, weights: Float64Array): number {
  const [t11, t12, t13, t21, t22, t23] = T;
  let squares = 0;
  for (let i = 0; i < weights.length; i++) {
    const w1 = a[i];
    const w2 = b[i];
    const w3 = c[i];
    const weight = weights[i];
    z1[i] += t11 * w1 + t12 * w2 + t13 * w3;
    z2[i] += t21 * w1 + t22 * w2 + t23 * w3;
    z3[i] += w1 + w2;
    squares += square(w1 * weight) + square(w2 * weight) + square(w3 * weight);
  }
  return Math.sqrt(squares / (3 * weights.length));
}

/** out = f + M Σ eₖ zₖ / h */
export function defect(
  out: Float64Array,
  force: Float64Array,
  [z1, z2, z3]: Stages,
  mass: Float64Array,
  h: number,
): void {
  const [e1, e2, e3] = ERROR;
  for (let i = 0; i < out.length; i++)
    out[i] = force[i] + (mass[i] * (e1 * z1[i] + e2 * z2[i] + e3 * z3[i])) / h;
}

/** The divided differences of the polynomial through 0 and the stages. */
export function fitPolynomial([first, second, third]: Stages, [z1, z2, z3]: Stages): void {
  const [c1, c2] = NODES;
  for (let i = 0; i < first.length; i++) {
    const middle = (z2[i] - z1[i]) / (c2 - c1);
    first[i] = z1[i] / c1;
    second[i] = (middle - first[i]) / c2;
    third[i] = ((z3[i] - z2[i]) / (1 - c2) - middle) / (1 - c1) - second[i];
  }
}

/** By how much that polynomial changes between two shares of its step. */
export function change(out: Float64Array, [first, second, third]: Stages, from: number, to: number): void {
  const [c1, c2] = NODES;
  const linear = to - from;
  const quadratic = to * (to - c1) - from * (from - c1);
  const cubic = to * (to - c1) * (to - c2) - from * (from - c1) * (from - c2);
  for (let i = 0; i < out.length; i++) out[i] = linear * first[i] + quadratic * second[i] + cubic * third[i];
}

/** V8 calls its general power function for `** 2`. */
export const square = (x: number) => x * x;
