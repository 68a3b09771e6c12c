import type { Result } from '../../../shared/result';
import type { Problem } from './problem';

export interface Peak {
  position: number;
  value: number;
}

export interface Sample extends Peak {
  t: number;
  /** The time since the sample before. Near the singularity t no longer changes, but these still add up. */
  elapsed: number;
  step: number;
  steps: number;
  /** The values at the two ends. */
  left: number;
  right: number;
  /** How many nodes lie within the peak's half height. */
  nodesAcross: number;
}

export interface Profile {
  /** x minus the peak's position, which keeps its digits however narrow the peak is. */
  offset: Float64Array;
  u: Float64Array;
}

export interface Snapshot extends Profile {
  sample: number;
}

/** What a run keeps of its past, as plain data. */
export interface History {
  samples: Sample[];
  snapshots: Snapshot[];
  /** For each height asked for, when and where the peak first reached it. */
  marks: { height: number; t: number; position: number }[];
}

export type Outcome = 'singularity' | 'steady-state' | 'completed' | 'resolution-lost';

/** What every engine hands back. */
export interface Run extends Pick<Partial<Result>, 'summary' | 'arrays' | 'views'> {
  outcome: Outcome;
  reason: string;
  history: History;
  /** The time from the last sample to the singularity. */
  remaining: number;
  /** The singular time, or NaN. */
  time: number;
}

/** Called now and then with the history so far, and the share of the run that is done. */
export type Watch = (history: History, fraction: number) => void;

const MOST_SNAPSHOTS = 160;

export function newHistory(heights: number[] = []): History {
  return { samples: [], snapshots: [], marks: heights.map((height) => ({ height, t: NaN, position: NaN })) };
}

export function profileOf(x: Float64Array, u: Float64Array, { position }: Peak): Profile {
  const offset = x.slice();
  for (let i = 0; i < x.length; i++) offset[i] -= position;
  return { offset, u: u.slice() };
}

/** The first and last of the nodes round the peak at which the size is at least `least`. */
export function spanAbove(problem: Problem, u: Float64Array, least: number): [number, number] {
  let first = problem.peakNode(u);
  let last = first;
  while (first > 0 && problem.size(u[first - 1]) >= least) first--;
  while (last < u.length - 1 && problem.size(u[last + 1]) >= least) last++;
  return [first, last];
}

/** Adds a sample, and keeps its profile if that is the first, the last, or well on from the one kept before. */
export function record(
  history: History,
  problem: Problem,
  moment: Omit<Sample, 'left' | 'right' | 'nodesAcross'>,
  profile: Profile,
): void {
  const { samples, snapshots } = history;
  const { u } = profile;
  const [first, last] = spanAbove(problem, u, problem.size(moment.value) / 2);
  samples.push({ ...moment, left: u[0], right: u[u.length - 1], nodesAcross: last - first + 1 });
  // The newest profile is always there, and stays only if it has moved on from the one before it.
  if (snapshots.length >= 2) {
    const [before, newest] = snapshots.slice(-2).map(({ sample }) => samples[sample]);
    const growth = Math.abs(Math.log(problem.size(newest.value) / problem.size(before.value)));
    const stride = 1 + Math.max(0, snapshots.length - MOST_SNAPSHOTS / 2) ** 2 / 50;
    const hasMoved =
      growth > 0.5 * stride || newest.steps - before.steps > stride * (20 + 0.05 * before.steps);
    if (!hasMoved || snapshots.length >= MOST_SNAPSHOTS) snapshots.pop();
  }
  snapshots.push({ ...profile, sample: samples.length - 1 });
}

/** Notes the heights that the peak passed in a step that ended at t, by linear interpolation. */
export function markLinearly({ marks }: History, before: Peak, after: Peak, t: number, step: number): void {
  for (const mark of marks) {
    const share = (after.value - mark.height) / (after.value - before.value);
    if (!Number.isNaN(mark.t) || !(share >= 0 && share <= 1)) continue;
    mark.t = t - share * step;
    mark.position = after.position - share * (after.position - before.position);
  }
}

/** T - t at every sample, summed backwards so that it keeps its digits. */
export function timesToGo({ history: { samples }, remaining }: Run): Float64Array {
  const toGo = new Float64Array(samples.length).fill(remaining);
  for (let i = samples.length - 2; i >= 0; i--) toGo[i] = toGo[i + 1] + samples[i + 1].elapsed;
  return toGo;
}

/**
 * The time left after the last sample. Under a power law the time scale S / S' falls linearly to 0 at T, so it is
 * extrapolated from the last two intervals. NaN if it is not falling.
 */
export function timeLeft({ samples }: History, problem: Problem): number {
  if (samples.length < 3) return NaN;
  const [a, b, c] = samples.slice(-3);
  const [early, late] = [
    [a, b],
    [b, c],
  ].map(([from, to]) => to.elapsed / Math.log(problem.size(to.value) / problem.size(from.value)));
  if (!(late > 0 && early > late)) return NaN;
  return Math.max(0, (late * (b.elapsed + c.elapsed)) / 2 / (early - late) - c.elapsed / 2);
}

/** The share of a run that is done: of its duration, or of the decades by which its steps must shrink. */
export function shareDone(problem: Problem, t: number, step: number): number {
  return Math.min(1, Math.max(t / problem.duration, (Math.log10(t / step) - 3) / 11 || 0));
}
