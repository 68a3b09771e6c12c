/**
 * Elementary functions as arithmetic on whole SIMD registers. Each reduces its argument to a short interval and
 * evaluates a Chebyshev fit there, to within a few units in the last place. Arguments that a reduction cannot
 * handle are guarded: those lanes get JavaScript's own result.
 */
import {
  abs,
  add,
  and,
  apply,
  div,
  eq,
  Expression,
  fma,
  le,
  lt,
  mul,
  neg,
  not,
  or,
  pmax,
  pmin,
  select,
  sqrt,
  square,
  sub,
  type Condition,
  type Operation,
  type Value,
} from './expression';
import { hasFusedMultiplyAdd } from './wasm';

/** Adding 1.5 * 2^52 rounds to a whole number and leaves that number in the low bits. */
const ROUNDER = 6755399441055744;
const SMALLEST_NORMAL = 2 ** -1022;
/** Constants split into heads of 33 and 32 bits, whose products with small whole numbers are exact, and a tail. */
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
/** A fused product is exact whatever its length, so whole doubles do, and for far more turns. */
const FUSED_HALF_PI = [Math.PI / 2, 6.123233995736766e-17, -1.4973849048591698e-33];
const LN2 = [0.6931471806019545, -4.2009150726810846e-11];
const LOG10_OF_2 = [0.30102999560767785, 5.630334806675098e-11];

/** (sin r / r - 1) / r^2 and (cos r - 1) / r^2 in powers of r^2, for |r| <= pi/4. */
const SINE = [
  -0.16666666666666666, 0.008333333333330946, -0.0001984126983675497, 2.755731610068303e-6,
  -2.5051131455427946e-8, 1.591810123027412e-10,
];
const COSINE = [
  -0.5, 0.04166666666666664, -0.0013888888888880767, 2.480158729368715e-5, -2.755731556415141e-7,
  2.0875886390883725e-9, -1.1367978191553177e-11,
];
/** (e^r - 1 - r) / r^2 in powers of r, for |r| <= ln(2)/2. */
const EXPONENTIAL = [
  0.5, 0.1666666666666667, 0.04166666666666667, 0.008333333333326136, 0.0013888888888883748,
  0.00019841269874820627, 2.4801587325547743e-5, 2.7557255400206422e-6, 2.75572736431103e-7,
  2.5105217004720745e-8, 2.0914686968086876e-9,
];
/** (2 atanh(s) / s - 2) / s^2 in powers of s^2, for |s| <= 3 - 2 sqrt(2). */
const LOGARITHM = [
  0.666666666666667, 0.3999999999989938, 0.28571428626031065, 0.2222221112572281, 0.18182889786191042,
  0.15331699633543858, 0.14616721179861816,
];
/** (atan(s) / s - 1) / s^2 in powers of s^2, for |s| <= tan(pi/8). */
const ARCTANGENT = [
  -0.3333333333333333, 0.19999999999995513, -0.1428571428466482, 0.11111111015117626, -0.09090904572487347,
  0.07692183059894114, -0.06664509603255386, 0.05858132894427922, -0.05085365922344248, 0.03922923713835943,
  -0.01917392228554793,
];

const bitAnd = (a: Value, b: Value) => new Expression('bitAnd', [a, b]);
const bitOr = (a: Value, b: Value) => new Expression('bitOr', [a, b]);
const bitXor = (a: Value, b: Value) => new Expression('bitXor', [a, b]);
const shiftLeft = (a: Value, bits: number) => new Expression('shiftLeft', [a], bits);
const signOf = (a: Value) => bitAnd(a, -0);
const outside = (x: Value, low: number, high: number) => or(lt(x, low), lt(high, x));

function polynomial(x: Value, coefficients: number[]): Value {
  return (coefficients as Value[]).reduceRight((sum, coefficient) => fma(sum, x, coefficient));
}

/** x - k c, for a constant c given in parts. */
function reduce(x: Value, k: Value, parts: number[]): Value {
  return parts.reduce<Value>((rest, part) => fma(k, -part, rest), x);
}

const knownAngles = new WeakMap<Expression, [Value, Value]>();

/** Both are made at once, so that they are computed together and their shared parts free their registers. */
function sineAndCosine(x: Value): [Value, Value] {
  if (typeof x === 'number') return [Math.sin(x), Math.cos(x)];
  if (!knownAngles.has(x)) knownAngles.set(x, byQuadrant(x));
  return knownAngles.get(x)!;
}

/** x = k pi/2 + r. Odd k swaps sine and cosine, and bit 1 of k (of k + 1 for the cosine) flips the sign. */
function byQuadrant(x: Value): [Value, Value] {
  const quadrant = fma(x, 2 / Math.PI, ROUNDER);
  const r = reduce(x, sub(quadrant, ROUNDER), hasFusedMultiplyAdd() ? FUSED_HALF_PI : HALF_PI);
  const r2 = square(r);
  let [ratio, cosine]: Value[] = [SINE.at(-1)!, fma(COSINE.at(-1)!, r2, COSINE.at(-2)!)];
  // Two chains written in turn keep the processor busier than one after the other.
  for (let i = SINE.length - 2; i >= -1; i--)
    [ratio, cosine] = [fma(ratio, r2, SINE[i] ?? 1), fma(cosine, r2, COSINE[i] ?? 1)];
  const sine = mul(r, ratio);
  const oddBit = shiftLeft(quadrant, 63);
  const isOdd = lt(bitOr(oddBit, 1), 0);
  const sineSign = signOf(shiftLeft(quadrant, 62));
  return [
    bitXor(select(isOdd, cosine, sine), sineSign),
    bitXor(select(isOdd, sine, cosine), bitXor(sineSign, oddBit)),
  ];
}

/** x = k ln 2 + r. Gives k and e^r - 1. */
function splitExponential(x: Value): [Value, Value] {
  const k = sub(fma(x, Math.LOG2E, ROUNDER), ROUNDER);
  const r = reduce(x, k, LN2);
  const r2 = square(r);
  // Even and odd powers side by side halve the chain of dependent operations.
  const [even, odd] = [0, 1].map((parity) =>
    polynomial(
      r2,
      EXPONENTIAL.filter((_, i) => i % 2 === parity),
    ),
  );
  return [k, fma(r2, fma(r, odd, even), r)];
}

const powerOfTwo = (k: Value) => shiftLeft(add(k, ROUNDER + 1023), 52);

/** 2^k is applied in two halves, so that results underflow and overflow as they should. */
function exponential(x: Value): Value {
  const [k, fraction] = splitExponential(pmin(pmax(x, -750), 710));
  const half = sub(fma(k, 0.5, ROUNDER), ROUNDER);
  const scale = powerOfTwo(half);
  return mul(fma(fraction, scale, scale), powerOfTwo(sub(k, half)));
}

/** For x from -700 to 700. */
function exponentialMinusOne(x: Value): Value {
  const [k, fraction] = splitExponential(x);
  return fma(fraction, powerOfTwo(k), sub(powerOfTwo(k), 1));
}

/** x = 2^k m with m within a factor sqrt(2) of 1, and ln m = 2 atanh((m - 1) / (m + 1)). Gives k and ln m, for normal, positive x. */
function splitLogarithm(x: Value): [Value, Value] {
  const mantissa = bitOr(bitAnd(x, SMALLEST_NORMAL - Number.MIN_VALUE), 1);
  const exponent = sub(bitOr(new Expression('shiftRight', [x], 52), 2 ** 52), 2 ** 52 + 1023);
  const high = lt(Math.SQRT2, mantissa);
  const f = fma(mantissa, select(high, 0.5, 1), -1);
  const k = add(exponent, select(high, 1, 0));
  const s = div(f, add(f, 2));
  return [k, fma(s, fma(square(s), polynomial(square(s), LOGARITHM), neg(f)), f)];
}

/** `ofTwo` is the logarithm of 2 in this base, as a head and a tail, and `ofE` that of e. */
function logarithm(x: Value, ofTwo = LN2, ofE = 1): Value {
  const [k, logMantissa] = splitLogarithm(x);
  return fma(k, ofTwo[0], fma(k, ofTwo[1], mul(logMantissa, ofE)));
}

const notNormal = (x: Value) => not(and(le(SMALLEST_NORMAL, x), lt(x, Infinity)));

/**
 * A function that is NaN below zero, from its form above. Both sides of a user's branch are computed, so such
 * arguments are common, and must not trip the guard.
 */
function aboveZero(x: Value, atZero: number, [value, unsafe]: [Value, Condition]): [Value, Condition] {
  return [select(lt(0, x), value, select(eq(x, 0), atZero, NaN)), and(lt(0, x), unsafe)];
}

/** ln(1 + x), mended by what rounding took from the sum. */
function logOnePlus(x: Value): [Value, Condition] {
  const sum = add(x, 1);
  return [add(logarithm(sum), div(sub(x, sub(sum, 1)), sum)), notNormal(sum)];
}

/** An odd function, from its value for |x|. */
function odd(x: Value, ofSize: (size: Value) => [Value, Condition]): [Value, Condition] {
  const [value, unsafe] = ofSize(abs(x));
  return [bitXor(value, signOf(x)), unsafe];
}

/** A step of Newton's method takes out the error of the logarithm. */
function cubeRoot(x: Value): [Value, Condition] {
  const root = exponential(div(logarithm(x), 3));
  return [sub(root, div(fma(square(root), root, neg(x)), mul(3, square(root)))), outside(x, 1e-290, 1e290)];
}

/** Exact, given a fused product, unless the quotient was rounded up to a whole number or is too large to be whole. */
function remainder(x: Value, y: Value): [Value, Condition] {
  const quotient = apply('floor', div(x, y));
  const rest = fma(neg(quotient), y, x);
  return [rest, !hasFusedMultiplyAdd() || not(and(and(le(0, rest), lt(rest, y)), lt(quotient, 2 ** 52)))];
}

/** The angle is folded into the first octant, whose upper half is turned back by pi/4. */
function angle(y: Value, x: Value): [Value, Condition] {
  const steep = lt(abs(x), abs(y));
  const [small, large] = [select(steep, abs(x), abs(y)), select(steep, abs(y), abs(x))];
  const turned = lt(mul(large, Math.SQRT2 - 1), small);
  const s = div(select(turned, sub(small, large), small), select(turned, add(small, large), large));
  const octant = fma(s, polynomial(square(s), [1, ...ARCTANGENT]), select(turned, Math.PI / 4, 0));
  const quadrant = select(steep, sub(Math.PI / 2, octant), octant);
  return [
    bitXor(select(lt(x, 0), sub(Math.PI, quadrant), quadrant), signOf(y)),
    outside(large, 1e-290, 1e300),
  ];
}

function wholePower(x: Value, n: number): Value {
  if (n <= 1) return n === 0 ? 1 : x;
  const even = square(wholePower(x, n >> 1));
  return n % 2 === 1 ? mul(even, x) : even;
}

function power(x: Value, y: Value): [Value, Condition] {
  if (typeof y === 'number' && Number.isInteger(2 * y) && Math.abs(y) <= 16) {
    const whole = wholePower(x, Math.floor(Math.abs(y)));
    if (Number.isInteger(y) && y >= 0) return [whole, false];
    const size = Number.isInteger(y) ? whole : mul(whole, sqrt(x));
    if (y > 0) return [abs(size), eq(x, -Infinity)];
    return [div(1, size), or(outside(abs(size), 1e-300, 1e300), eq(x, -Infinity))];
  }
  // The relative error of exp(y ln x) grows with y ln x.
  const logPower = mul(y, typeof x === 'number' ? Math.log(x) : logarithm(x));
  const [k, fraction] = splitExponential(logPower);
  const general = fma(fraction, powerOfTwo(k), powerOfTwo(k));
  const inexact = or(notNormal(x), not(lt(abs(logPower), 64)));
  if (typeof y !== 'number' || !(Math.abs(y % 1) > 0)) return [general, inexact];
  const [value, unsafe] = aboveZero(x, 0 ** y, [general, inexact]);
  return [value, or(unsafe, eq(x, -Infinity))];
}

const turnsLost = (x: Value) => lt(hasFusedMultiplyAdd() ? 1e12 : 1e6, abs(x));
const cosineOfArcsine = (x: Value) => sqrt(mul(sub(1, x), add(1, x)));

/** Each gives the value, and the condition under which it cannot be trusted. */
const EXPANSIONS: Partial<Record<Operation, (x: Value, y: Value) => [Value, Condition]>> = {
  sin: (x) => [sineAndCosine(x)[0], turnsLost(x)],
  cos: (x) => [sineAndCosine(x)[1], turnsLost(x)],
  tan: (x) => [div(...sineAndCosine(x)), turnsLost(x)],
  exp: (x) => [exponential(x), false],
  expm1: (x) => [bitOr(exponentialMinusOne(pmax(x, -40)), signOf(x)), lt(700, x)],
  tanh(x) {
    const growth = exponentialMinusOne(pmin(mul(2, abs(x)), 40));
    return [bitXor(div(growth, add(growth, 2)), signOf(x)), false];
  },
  sinh(x) {
    const growth = exponentialMinusOne(abs(x));
    return [bitXor(mul(0.5, add(growth, div(growth, add(growth, 1)))), signOf(x)), lt(700, abs(x))];
  },
  cosh(x) {
    const growth = add(exponentialMinusOne(abs(x)), 1);
    return [fma(0.5, growth, div(0.5, growth)), lt(700, abs(x))];
  },
  log: (x) => aboveZero(x, -Infinity, [logarithm(x), notNormal(x)]),
  log2: (x) => aboveZero(x, -Infinity, [logarithm(x, [1, 0], Math.LOG2E), notNormal(x)]),
  log10: (x) => aboveZero(x, -Infinity, [logarithm(x, LOG10_OF_2, Math.LOG10E), notNormal(x)]),
  log1p(x) {
    const [value, unsafe] = logOnePlus(x);
    return [bitOr(value, signOf(x)), unsafe];
  },
  asinh: (x) => odd(x, (size) => logOnePlus(add(size, div(square(size), add(1, sqrt(fma(size, size, 1))))))),
  acosh(x) {
    const [value, unsafe] = logOnePlus(add(sub(x, 1), sqrt(mul(sub(x, 1), add(x, 1)))));
    return [value, or(unsafe, lt(x, 1))];
  },
  atanh: (x) =>
    odd(x, (size) => {
      const [value, unsafe] = logOnePlus(div(mul(2, size), sub(1, size)));
      return [mul(0.5, value), unsafe];
    }),
  cbrt: (x) => odd(x, cubeRoot),
  '%': (x, y) => odd(x, (size) => remainder(size, abs(y))),
  pow: power,
  atan2: angle,
  atan: (x) => angle(x, 1),
  asin: (x) => angle(x, cosineOfArcsine(x)),
  acos: (x) => angle(cosineOfArcsine(x), x),
  hypot(x, y) {
    const sum = fma(x, x, square(y));
    return [sqrt(sum), not(and(lt(1e-290, sum), lt(sum, Infinity)))];
  },
  sign: (x) => [select(lt(0, x), 1, select(lt(x, 0), -1, x)), false],
  round(x) {
    const above = apply('ceil', x);
    return [select(lt(x, sub(above, 0.5)), sub(above, 1), above), false];
  },
};

/**
 * The inline form of an operation, if it has one. A `careful` expansion calls JavaScript for the lanes that need it.
 * Otherwise it is only marked, which keeps calls, and the spilling of registers that they force, out of the loop.
 */
export function expand(op: Operation, args: Value[], careful: boolean): Value | undefined {
  if (args.every((arg) => typeof arg === 'number')) return undefined;
  const [value, unsafe] = EXPANSIONS[op]?.(args[0], args[1]) ?? [];
  if (value === undefined || unsafe === false) return value;
  const exact = new Expression(op, args);
  if (unsafe === true) return exact;
  return careful ? select(unsafe!, exact, value) : new Expression('guarded', [value, unsafe!]);
}
