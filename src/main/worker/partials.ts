import { pack } from '../../shared/packing';
import { completeResult, type Result } from '../../shared/result';
import { mergeResults } from '../../solvers/study/report';

/** The share of a run's time that partial results may take. */
const COST_SHARE = 0.05;
/** Enough to keep the first studies of a quick script whatever they cost. */
const FREE_MILLISECONDS = 50;
/** What it takes to copy a result and have the host store it. A large one must be judged before it is sent. */
const MILLISECONDS_A_BYTE = 4e-6;
// A script that loops over studies must not be made to hold them all.
const KEPT_STUDIES = 20;
const KEPT_BYTES = 256e6;

const bytesOf = (results: Result[]) =>
  results.flatMap(({ arrays }) => Object.values(arrays)).reduce((sum, { data }) => sum + data.byteLength, 0);

/** The result so far of a script: its latest finished studies, and what those that are running last offered. */
export class Partials {
  private readonly finished: Result[] = [];
  private readonly offers = new Map<number, () => Partial<Result>>();
  private readonly start = performance.now();
  private lastSent = this.start;
  private spent = 0;
  private expected = 0;
  private stale = false;

  constructor(
    private readonly seconds: number,
    private readonly send: (packed: Uint8Array<ArrayBuffer>) => void,
  ) {}

  offer(study: number, build: () => Partial<Result>): void {
    this.offers.set(study, build);
    this.stale = true;
    this.flushIfDue();
  }

  /** Sent at once where that is affordable: the script may never give this thread another turn. */
  finish(study: number, result: Result): void {
    this.offers.delete(study);
    const { finished } = this;
    finished.push(result);
    const tooMany = () => finished.length > KEPT_STUDIES || bytesOf(finished) > KEPT_BYTES;
    while (finished.length > 1 && tooMany()) finished.shift();
    this.stale = true;
    if (this.budget() >= 0) this.flush();
  }

  flushIfDue(): void {
    if (
      this.stale &&
      performance.now() - this.lastSent >= 1000 * this.seconds &&
      this.expected <= this.budget()
    )
      this.flush(this.budget());
  }

  flush(mostMilliseconds = Infinity): void {
    if (!this.stale) return;
    this.stale = false;
    const before = performance.now();
    const results = [...this.finished, ...[...this.offers.values()].map((build) => completeResult(build()))];
    const built = performance.now();
    this.spent += built - before;
    this.expected = MILLISECONDS_A_BYTE * bytesOf(results);
    this.stale = this.expected > mostMilliseconds;
    if (this.stale) return;
    this.send(pack(results.length === 1 ? results[0] : mergeResults(results)));
    this.lastSent = performance.now();
    this.spent += Math.max(this.expected, this.lastSent - built);
  }

  private budget(): number {
    return FREE_MILLISECONDS + COST_SHARE * (performance.now() - this.start) - this.spent;
  }
}
