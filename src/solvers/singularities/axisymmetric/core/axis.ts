import { interpolateLagrange } from '../../../numerics/interpolate';
import { brentRoot } from '../../../numerics/roots';

/** A point of a mesh, with the first two derivatives of its position by the index. */
export interface Station {
  x: number;
  slope: number;
  bend: number;
}

/** A mapped mesh in one direction. The derivatives come from the map, since differences of positions lose digits. */
export class Axis {
  readonly x: Float64Array;
  readonly slope: Float64Array;
  readonly bend: Float64Array;

  constructor(
    readonly last: number,
    readonly at: (index: number) => Station,
    /** The fractional index of a position. */
    readonly indexOf: (x: number) => number = (x) =>
      interpolateLagrange(
        this.x,
        this.x.map((_, j) => j),
        x,
        8,
      ),
  ) {
    const stations = Array.from({ length: last + 1 }, (_, j) => at(j));
    [this.x, this.slope, this.bend] = (['x', 'slope', 'bend'] as const).map((part) =>
      Float64Array.from(stations, (station) => station[part]),
    );
  }
}

/** Nodes are evenly spaced within `width` of `centre`, and geometrically beyond. */
export interface Focus {
  centre: number;
  width: number;
}

/** A mesh on [0, length], as plain data. */
export interface Focusing {
  length: number;
  /** Otherwise the density is even about both ends. */
  periodic: boolean;
  foci: Focus[];
  /** The integral of the even part of the density. Each decade of distance from a focus adds ln 10 to the rest. */
  background: number;
}

/** ∫ dθ / √(a² cos²θ + sin²θ) from 0 to `angle`, by Landen's transformation. */
function ellipticIntegral(angle: number, a: number): number {
  let [b, halvings] = [1, 1];
  while (Math.abs(a - b) > 1e-15 * a) {
    const tangent = Math.tan(angle);
    angle = 2 * angle + Math.atan(((b - a) * tangent) / (a + b * tangent * tangent));
    [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
    halvings *= 2;
  }
  return angle / (halvings * a);
}

/**
 * The density of nodes, p(x) = background / length + Σ k / √(k² width² cos²θ + sin²θ) with θ = k (x - centre) and
 * k = π / period. Near a focus that is 1 / hypot(x - centre, width), and it is exactly periodic, so that mirrored and
 * periodic stencils keep their order. Without periodicity each focus shares its weight with its mirror image.
 */
export function densityOf({ length, periodic, foci, background }: Focusing) {
  const k = Math.PI / (periodic ? length : 2 * length);
  const images = foci.flatMap(({ centre, width }) => {
    const core = Math.min(1, k * width);
    return periodic || centre === 0 || centre === length
      ? [{ centre, core, weight: 1 }]
      : [centre, -centre].map((image) => ({ centre: image, core, weight: 0.5 }));
  });
  const primitive = (x: number) =>
    images.reduce(
      (sum, { centre, core, weight }) => sum + weight * ellipticIntegral(k * (x - centre), core),
      (background * x) / length,
    );
  const origin = primitive(0);
  const total = primitive(length) - origin;
  return {
    /** The share of the nodes that lie below x. */
    below: (x: number) => (primitive(x) - origin) / total,
    /** Its first two derivatives. */
    at(x: number) {
      let [value, slope] = [background / length, 0];
      for (const { centre, core, weight } of images) {
        const [sine, cosine] = [Math.sin(k * (x - centre)), Math.cos(k * (x - centre))];
        const distance = Math.sqrt(core * cosine * core * cosine + sine * sine);
        value += (weight * k) / distance;
        slope -= (weight * k * k * (1 - core * core) * sine * cosine) / (distance * distance * distance);
      }
      return { value: value / total, slope: slope / total };
    },
  };
}

export function focusedAxis(focusing: Focusing, last: number): Axis {
  const { length } = focusing;
  const density = densityOf(focusing);
  const indexOf = (x: number) => last * density.below(x);
  const spacing = (x: number) => 1 / (last * density.at(x).value);
  const locate = (index: number, from: number) => {
    let to = from + 2 * spacing(from);
    while (indexOf(to) < index) to += to - from;
    return brentRoot((x) => indexOf(x) - index, from - spacing(from) / 8, to, 1e-13 * spacing(from));
  };
  const nodes = [0];
  for (let j = 1; j <= last; j++) nodes.push(j === last ? length : locate(j, nodes[j - 1]));
  const at = (index: number): Station => {
    const x =
      nodes[index] ?? locate(index, nodes[Math.max(0, Math.floor(index))] - (index < 0 ? spacing(0) * 2 : 0));
    const { value, slope } = density.at(x);
    return { x, slope: spacing(x), bend: -slope / (last * last * value ** 3) };
  };
  return new Axis(last, at, indexOf);
}

/** The fixed mesh that is graded towards x = 0, down to the scale `finest`. */
export const gradedFocusing = (length: number, finest: number): Focusing => ({
  length,
  periodic: false,
  foci: [{ centre: 0, width: finest }],
  background: 4,
});
