import type { SparseMatrix } from './matrix';

const NONE = -1;

/** An elimination order with little fill, by approximate minimum degree (Amestoy, Davis and Duff 1996). */
export function minimumDegreeOrder(matrix: SparseMatrix): Int32Array {
  const graph = new QuotientGraph(matrix);
  while (graph.eliminated < matrix.size) {
    graph.makeRoom();
    graph.eliminateNext();
  }
  return graph.order;
}

/** Nodes in doubly linked lists, one for each degree. */
class DegreeQueue {
  readonly degree: Int32Array;
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private least = 0;

  constructor(size: number) {
    [this.degree, this.head, this.next, this.previous] = Array.from({ length: 4 }, () =>
      new Int32Array(size + 1).fill(NONE),
    );
  }

  insert(node: number, degree: number): void {
    const first = this.head[degree];
    this.degree[node] = degree;
    this.next[node] = first;
    this.previous[node] = NONE;
    if (first !== NONE) this.previous[first] = node;
    this.head[degree] = node;
    if (degree < this.least) this.least = degree;
  }

  remove(node: number): void {
    const before = this.previous[node];
    const after = this.next[node];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.head[this.degree[node]] = after;
  }

  lowest(): number {
    while (this.head[this.least] === NONE) this.least++;
    return this.head[this.least];
  }
}

/**
 * The graph during elimination. An eliminated node becomes a clique, kept as the list of its members. A live node
 * lists its cliques and then its other neighbours. Nodes with equal lists merge into one of greater weight.
 */
class QuotientGraph {
  readonly order: Int32Array;
  eliminated = 0;
  private lists: Int32Array;
  private used = 0;
  private tag = 0;
  private readonly queue: DegreeQueue;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly cliqueCount: Int32Array;
  /** How many unknowns a live node stands for; 0 once it is merged or eliminated. */
  private readonly weight: Int32Array;
  /** The weight of a clique's members; 0 once another has absorbed it. */
  private readonly cliqueWeight: Int32Array;
  /** The weight of a clique's members outside the newest clique. */
  private readonly outside: Int32Array;
  private readonly mark: Int32Array;
  /** Merged nodes form rings. */
  private readonly ring: Int32Array;
  private readonly hashHead: Int32Array;
  private readonly hashNext: Int32Array;
  private readonly hash: Int32Array;
  private readonly finished: Int32Array;

  constructor({ size, starts, columns }: SparseMatrix) {
    const each = (value = 0) => new Int32Array(size).fill(value);
    [this.order, this.start, this.length, this.cliqueCount, this.cliqueWeight] = [
      each(),
      each(),
      each(),
      each(),
      each(),
    ];
    [this.outside, this.mark, this.hashNext, this.hash] = [each(), each(), each(), each()];
    [this.weight, this.hashHead, this.ring] = [each(1), each(NONE), each().map((_, i) => i)];
    this.lists = new Int32Array(2 * columns.length + size);
    this.finished = each();
    this.queue = new DegreeQueue(size);
    for (let i = 0; i < size; i++) {
      this.start[i] = this.used;
      for (let p = starts[i]; p < starts[i + 1]; p++)
        if (columns[p] !== i) this.lists[this.used++] = columns[p];
      this.length[i] = this.used - this.start[i];
      this.queue.insert(i, this.length[i]);
    }
  }

  /** Room for one more clique. Kept out of `eliminateNext`, which V8 would compile afresh when this first happens. */
  makeRoom(): void {
    if (this.used + this.order.length <= this.lists.length) return;
    const larger = new Int32Array(2 * this.lists.length);
    larger.set(this.lists);
    this.lists = larger;
  }

  eliminateNext(): void {
    const { queue, weight, order } = this;
    const pivot = queue.lowest();
    queue.remove(pivot);
    weight[pivot] = 0;
    const first = this.formClique(pivot);
    const { lists, used } = this;
    for (let p = first; p < used; p++) this.measureOverlaps(lists[p]);
    // One call emits the pivot and those that go with it, since a first call from elsewhere would discard V8's code too.
    const { finished } = this;
    let count = 1;
    finished[0] = pivot;
    for (let p = first; p < used; p++) {
      finished[count] = lists[p];
      count += +this.prune(lists[p], pivot);
    }
    for (let k = 0; k < count; k++) this.emit(finished[k]);
    for (let p = first; p < used; p++) this.mergeTwins(this.hash[lists[p]]);
    let total = 0;
    this.used = first;
    for (let p = first; p < used; p++) {
      total += weight[lists[p]];
      if (weight[lists[p]] > 0) lists[this.used++] = lists[p];
    }
    for (let p = first; p < this.used; p++) {
      const node = lists[p];
      queue.insert(node, Math.min(queue.degree[node] + total, order.length - this.eliminated) - weight[node]);
    }
    this.start[pivot] = first;
    this.length[pivot] = this.used - first;
    this.cliqueWeight[pivot] = total;
  }

  private emit(node: number): void {
    let member = node;
    do this.order[this.eliminated++] = member = this.ring[member];
    while (member !== node);
    this.weight[node] = 0;
  }

  /** Appends every live neighbour of the pivot to the lists, marks them, and returns where they begin. */
  private formClique(pivot: number): number {
    const { start, length, used } = this;
    this.tag++;
    const firstNeighbour = start[pivot] + this.cliqueCount[pivot];
    for (let p = start[pivot]; p < firstNeighbour; p++) {
      const clique = this.lists[p];
      if (this.cliqueWeight[clique] > 0) this.collect(start[clique], start[clique] + length[clique]);
      this.cliqueWeight[clique] = 0;
    }
    this.collect(firstNeighbour, start[pivot] + length[pivot]);
    return used;
  }

  private collect(from: number, to: number): void {
    const { lists, mark, weight, tag } = this;
    for (let p = from; p < to; p++) {
      const node = lists[p];
      if (weight[node] === 0 || mark[node] === tag) continue;
      mark[node] = tag;
      lists[this.used++] = node;
      this.queue.remove(node);
    }
  }

  private measureOverlaps(node: number): void {
    const { lists, mark, outside, tag } = this;
    for (let p = this.start[node], end = p + this.cliqueCount[node]; p < end; p++) {
      const clique = lists[p];
      if (mark[clique] !== tag) outside[clique] = this.cliqueWeight[clique];
      mark[clique] = tag;
      outside[clique] -= this.weight[node];
    }
  }

  /** Drops from a member's list what the new clique covers, and bounds its degree outside that clique. True if that is 0. */
  private prune(node: number, pivot: number): boolean {
    const { lists, weight, outside, mark, tag } = this;
    const first = this.start[node];
    let p = first,
      kept = first,
      degree = 0,
      hash = 0;
    for (const end = first + this.cliqueCount[node]; p < end; p++) {
      const clique = lists[p];
      if (outside[clique] <= 0) this.cliqueWeight[clique] = 0;
      else {
        degree += outside[clique];
        hash = (hash + (lists[kept++] = clique)) | 0;
      }
    }
    const firstNeighbour = kept;
    for (const end = first + this.length[node]; p < end; p++) {
      const neighbour = lists[p];
      if (weight[neighbour] === 0 || mark[neighbour] === tag) continue;
      degree += weight[neighbour];
      hash = (hash + (lists[kept++] = neighbour)) | 0;
    }
    if (degree === 0) return true;
    // There is room, since the pivot or one of its cliques has just been dropped.
    lists[kept] = lists[firstNeighbour];
    lists[firstNeighbour] = pivot;
    this.cliqueCount[node] = firstNeighbour + 1 - first;
    this.length[node] = kept + 1 - first;
    this.queue.degree[node] = Math.min(this.queue.degree[node], degree);
    const bucket = (this.hash[node] = (hash >>> 0) % this.order.length);
    this.hashNext[node] = this.hashHead[bucket];
    this.hashHead[bucket] = node;
    return false;
  }

  private mergeTwins(bucket: number): void {
    const { lists, start, length, weight, mark, hashNext, ring } = this;
    for (let node = this.hashHead[bucket]; node !== NONE && hashNext[node] !== NONE; node = hashNext[node]) {
      if (weight[node] === 0) continue;
      const tag = ++this.tag;
      for (let k = 0; k < length[node]; k++) mark[lists[start[node] + k]] = tag;
      for (let twin = hashNext[node]; twin !== NONE; twin = hashNext[twin]) {
        let isSame = weight[twin] > 0 && length[twin] === length[node];
        for (let k = 0; isSame && k < length[twin]; k++) isSame = mark[lists[start[twin] + k]] === tag;
        if (!isSame) continue;
        weight[node] += weight[twin];
        weight[twin] = 0;
        const following = ring[node];
        ring[node] = ring[twin];
        ring[twin] = following;
      }
    }
    this.hashHead[bucket] = NONE;
  }
}
