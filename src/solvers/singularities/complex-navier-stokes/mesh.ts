import type { Problem } from './problem';

/** The nodes of Fourier space. A vector field is `[component][k3][k2][k1]`. */
export class Mesh {
  readonly axes: [k1: Float64Array, k2: Float64Array, k3: Float64Array];
  readonly width: number;
  readonly nodes: number;

  constructor({ meshStep: [h1, h2, h3], across, planes }: Problem) {
    this.width = 2 * across + 1;
    const transverse = (h: number) => Float64Array.from({ length: this.width }, (_, i) => (i - across) * h);
    this.axes = [
      transverse(h1),
      transverse(h2),
      Float64Array.from({ length: planes }, (_, n) => (n + 1) * h3),
    ];
    this.nodes = this.width ** 2 * planes;
  }

  forEach(visit: (node: number, k1: number, k2: number, k3: number) => void): void {
    const [first, second, third] = this.axes;
    let node = 0;
    for (const k3 of third)
      for (const k2 of second) for (let i = 0; i < first.length; i++) visit(node++, first[i], k2, k3);
  }

  components(field: Float64Array): Float64Array[] {
    return [0, 1, 2].map((c) => field.subarray(c * this.nodes, (c + 1) * this.nodes));
  }

  /** P v = v − k (k · v) / |k|², in place. */
  project(field: Float64Array): void {
    const [v1, v2, v3] = this.components(field);
    const [first, second, third] = this.axes;
    // Not `forEach`, whose many callers keep V8 from inlining: this runs at every stage.
    for (let row = 0, i = 0; i < this.nodes; row++) {
      const k2 = second[row % this.width];
      const k3 = third[Math.floor(row / this.width)];
      for (let column = 0; column < first.length; column++, i++) {
        const k1 = first[column];
        const along = (k1 * v1[i] + k2 * v2[i] + k3 * v3[i]) / (k1 * k1 + k2 * k2 + k3 * k3);
        v1[i] -= k1 * along;
        v2[i] -= k2 * along;
        v3[i] -= k3 * along;
      }
    }
  }

  magnitude(field: Float64Array): Float32Array {
    const [v1, v2, v3] = this.components(field);
    return new Float32Array(this.nodes).map((_, i) => Math.sqrt(v1[i] ** 2 + v2[i] ** 2 + v3[i] ** 2));
  }
}
