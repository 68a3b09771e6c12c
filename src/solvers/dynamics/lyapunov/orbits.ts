import { createParticles, type Particles } from '../../numerics/ode/ensemble';
import { STATUS } from '../../numerics/ode/status';
import type { Problem } from './problem';
import type { History } from './spectrum';
import { layoutOf, type Stretcher } from './stretching';

/** Orbits with their frames, and what each has gathered so far. It is plain data. */
export interface Orbits {
  particles: Particles;
  histories: History[];
  /** How many blocks are done. */
  block: number;
}

/** One orbit for each list of parameters. */
export function startOrbits(problem: Problem, parameters: number[][]): Orbits {
  const { start, frame, edges } = problem;
  const { tallies, width } = layoutOf(problem);
  const particles = createParticles(parameters.length, width, edges[0], problem);
  parameters.forEach((values, k) => particles.state.set([...start, ...values, ...frame], k * width));
  const histories = parameters.map(() => ({
    edges,
    table: new Float64Array((width - tallies + 1) * (edges.length - 1)),
    done: 0,
    status: STATUS.ok,
  }));
  return { particles, histories, block: 0 };
}

/** Carries the orbits on to the end, block by block. */
export function followOrbits(
  problem: Problem,
  stretcher: Stretcher,
  orbits: Orbits,
  afterBlock?: () => void,
): void {
  const { edges, stops, dynamics } = problem;
  const { tallies, width } = layoutOf(problem);
  const { particles, histories } = orbits;
  let piece = stops.indexOf(edges[orbits.block]);
  const isGoing = (k: number) => particles.status[k] === STATUS.ok;
  let going = [...histories.keys()].filter(isGoing);
  while (orbits.block + 1 < edges.length && going.length > 0) {
    const endPiece = stops.indexOf(edges[++orbits.block], piece);
    stretcher(particles, going, piece, endPiece);
    piece = endPiece;
    const { state, status } = particles;
    for (const k of going) {
      const history = histories[k];
      history.status = status[k];
      if (status[k] !== STATUS.ok) continue;
      let at = history.done++;
      for (let i = k * width + tallies; i < (k + 1) * width; i++, at += edges.length - 1) {
        history.table[at] = state[i];
        state[i] = 0;
      }
      for (let i = k * width; i < k * width + dynamics.dimension; i++)
        history.table[at] = Math.max(history.table[at], Math.abs(state[i]));
    }
    going = going.filter(isGoing);
    afterBlock?.();
  }
}
