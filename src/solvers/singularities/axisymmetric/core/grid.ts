import { Arena } from '../../../kernel/arena';
import { compileProduct, wholeTiles } from '../../../numerics/compiled-product';
import { splineSeparation } from './galerkin';
import {
  differenceSeparation,
  RADIAL_ENDS,
  radiusAt,
  streamEnds,
  type Mesh,
  type Separation,
} from './separation';
import { fold, GHOSTS, interpolation, PackedTerms, summit, type Ends, type Terms } from './stencil';

export type PoissonMethod = 'differences' | 'splines';

export interface Boundary {
  radial: Ends;
  axial: Ends;
}

export interface Layout {
  /** Intervals in r and z. */
  across: number;
  along: number;
  u: Boundary;
  w: Boundary;
  poisson: PoissonMethod;
}

/** Numbers in the arena: kernels use the address, and other code the values. */
export interface Block {
  address: number;
  values: Float64Array;
}

export interface Field extends Block {
  boundary: Boundary;
}

/** Where a field's ghosts lie, and the sums of its values that give them. */
interface Ghosts {
  values: Float64Array;
  targets: Int32Array;
  terms: PackedTerms;
}

/**
 * The fields u, w and φ on a mesh that may be replaced by another of the same size, so that kernels are compiled once.
 * A row holds one z, from the wall to the axis, between ghost nodes. A state is u and then w, ghosts included.
 */
export class Grid {
  readonly arena = new Arena();
  readonly stride: number;
  /** The length of one field. */
  readonly size: number;
  readonly state: Block;
  readonly u: Field;
  readonly w: Field;
  readonly stream: Field;
  /** By radial node: r, 1 / r (0 on the axis), 1 on the axis alone, 1 / x' and x'' / x'. */
  readonly radial: Record<'r' | 'inverse' | 'onAxis' | 'density' | 'stretch', Block>;
  mesh!: Mesh;
  private separation!: Separation;
  private readonly analysis: Block;
  private readonly shapes: Block;
  private readonly lines: Float64Array[];
  private readonly transforms: (() => void)[];
  private readonly ghosts: Ghosts[];

  constructor(readonly layout: Layout) {
    const { across, along } = layout;
    const stride = (this.stride = wholeTiles(across + 2 + 2 * GHOSTS));
    const size = (this.size = stride * (along + 1 + 2 * GHOSTS));
    // A stencil names the address three rows before a field, which must not be negative.
    this.block(GHOSTS * stride);
    const { address, values } = (this.state = this.block(2 * size));
    this.u = { address, values: values.subarray(0, size), boundary: layout.u };
    this.w = { address: address + size, values: values.subarray(size), boundary: layout.w };
    const axial = streamEnds(layout.w.axial === 'periodic');
    this.stream = { ...this.block(), boundary: { radial: RADIAL_ENDS, axial } };
    this.ghosts = [this.u, this.w, this.stream].map((field) => this.ghostsOf(field));
    const line = () => this.block(stride);
    this.radial = { r: line(), inverse: line(), onAxis: line(), density: line(), stretch: line() };

    const [modes, rows] = [wholeTiles(along), wholeTiles(along + 1)];
    [this.analysis, this.shapes] = [this.block(modes * (along + 1)), this.block(rows * along)];
    const amplitudes = this.block(modes * stride);
    this.lines = Array.from({ length: along }, (_, k) =>
      amplitudes.values.subarray(k * stride + GHOSTS, k * stride + GHOSTS + across + 1),
    );
    const firstRow = GHOSTS * stride;
    this.transforms = [
      compileProduct(
        this.arena,
        { a: this.analysis.address, b: this.w.address + firstRow, out: amplitudes.address },
        { rows: modes, inner: along + 1, columns: stride },
      ),
      compileProduct(
        this.arena,
        { a: this.shapes.address, b: amplitudes.address, out: this.stream.address + firstRow },
        { rows, inner: along, columns: stride },
      ),
    ];
  }

  block(length = this.size): Block {
    const address = this.arena.allocate(length);
    return { address, values: this.arena.view(address, length) };
  }

  /** Where a field holds radial node i and axial node j. */
  at(i: number, j: number): number {
    return (j + GHOSTS) * this.stride + i + GHOSTS;
  }

  setMesh(mesh: Mesh): void {
    const { across, along, poisson } = this.layout;
    const { r, inverse, onAxis, density, stretch } = this.radial;
    this.mesh = mesh;
    for (let i = 0; i <= across; i++) {
      r.values[i] = radiusAt(mesh.radial, i);
      inverse.values[i] = i === across ? 0 : 1 / r.values[i];
      onAxis.values[i] = i === across ? 1 : 0;
      density.values[i] = 1 / mesh.radial.slope[i];
      stretch.values[i] = mesh.radial.bend[i] / mesh.radial.slope[i];
    }
    this.separation = (poisson === 'splines' ? splineSeparation : differenceSeparation)(mesh);
    this.separation.analysis.forEach((weights, k) => this.analysis.values.set(weights, k * (along + 1)));
    this.separation.shapes.forEach((shape, k) => {
      for (let j = 0; j <= along; j++) this.shapes.values[j * along + k] = shape[j];
    });
  }

  /** Takes in a state, finds its stream function, and fills the ghosts of all three. */
  load(state: Float64Array): void {
    this.state.values.set(state);
    this.transforms[0]();
    this.separation.solveModes(this.lines);
    this.transforms[1]();
    for (const { values, targets, terms } of this.ghosts) terms.combine(values, values, targets);
  }

  private ghostsOf({ values, boundary }: Field): Ghosts {
    const { across, along } = this.layout;
    const targets: number[] = [];
    const sums: Terms[] = [];
    const beyond = (
      ends: Ends,
      last: number,
      lastLine: number,
      at: (node: number, line: number) => number,
    ) => {
      for (const index of [-3, -2, -1, last, last + 1, last + 2, last + 3]) {
        if (index === last && ends !== 'periodic') continue;
        const terms = fold(ends, last, index);
        for (let line = 0; line <= lastLine; line++) {
          targets.push(at(index, line));
          sums.push(terms.map(([node, weight]) => [at(node, line), weight]));
        }
      }
    };
    beyond(boundary.axial, along, across, (j, i) => this.at(i, j));
    beyond(boundary.radial, across, along, (i, j) => this.at(i, j));
    return { values, targets: Int32Array.from(targets), terms: new PackedTerms(sums) };
  }

  /** The state with these values at the nodes, each row-major in (z, distance from the wall). */
  pack(u: Float64Array, w: Float64Array): Float64Array {
    const { across, along } = this.layout;
    const state = new Float64Array(2 * this.size);
    [u, w].forEach((values, k) => {
      for (let j = 0; j <= along; j++)
        state.set(values.subarray(j * (across + 1), (j + 1) * (across + 1)), k * this.size + this.at(0, j));
    });
    return state;
  }

  /** A field at the nodes, without ghosts. */
  unpack({ values }: Pick<Block, 'values'>): Float64Array {
    const { across, along } = this.layout;
    const nodal = new Float64Array((across + 1) * (along + 1));
    for (let j = 0; j <= along; j++)
      nodal.set(values.subarray(this.at(0, j), this.at(across + 1, j)), j * (across + 1));
    return nodal;
  }

  /** Fields at the crossings of other lines, given by their distance from the wall and their z. */
  resample(fields: Pick<Field, 'values' | 'boundary'>[], x: Float64Array, z: Float64Array): Float64Array[] {
    const { across, along } = this.layout;
    const columns = new PackedTerms(
      Array.from(x, (at) => interpolation(RADIAL_ENDS, across, this.mesh.radial.indexOf(at))),
    );
    const rows = z.map(this.mesh.axial.indexOf);
    const line = new Float64Array(across + 1);
    return fields.map(({ values, boundary }) => {
      const out = new Float64Array(x.length * z.length);
      rows.forEach((index, j) => {
        line.fill(0);
        for (const [node, weight] of interpolation(boundary.axial, along, index)) {
          const start = this.at(0, node);
          for (let i = 0; i <= across; i++) line[i] += weight * values[start + i];
        }
        columns.combine(line, out.subarray(j * x.length));
      });
      return out;
    });
  }

  /** The largest magnitude of a field between the nodes, and its place. */
  peak({ values, boundary }: Pick<Field, 'values' | 'boundary'>): { value: number; r: number; z: number } {
    const { across, along } = this.layout;
    let [largest, column, row] = [0, 0, 0];
    for (let j = 0; j <= along; j++) {
      for (let i = 0, k = this.at(0, j); i <= across; i++, k++) {
        if (!(Math.abs(values[k]) > largest)) continue;
        largest = Math.abs(values[k]);
        column = i;
        row = j;
      }
    }
    const inR = summit(boundary.radial, across, column, (i) => values[this.at(i, row)]);
    const inZ = summit(boundary.axial, along, row, (j) => values[this.at(column, j)]);
    const { radial, axial } = this.mesh;
    return {
      value: inR.value + inZ.value - largest,
      r: radial.x[across] - radial.at(inR.index).x,
      z: axial.at(inZ.index).x,
    };
  }
}
