/** The arrays of one snapshot serve for the next. Left to the collector, those of several would pile up. */

const MOST_SPARE = 3;
const lent = new WeakSet<Float64Array>();
let spare: WeakRef<Float64Array>[] = [];

/** An array with any content, which the caller must fill. */
export function spareArray(length: number): Float64Array {
  const index = spare.findIndex((array) => array.deref()?.length === length);
  const array = (index >= 0 && spare.splice(index, 1)[0].deref()) || new Float64Array(length);
  lent.add(array);
  return array;
}

/** Takes back those that came from `spareArray`. Nothing may use them afterwards. */
export function recycle(arrays: Float64Array[]): void {
  const own = arrays.filter((array) => lent.delete(array));
  spare = [...spare, ...own.map((array) => new WeakRef(array))].slice(-MOST_SPARE);
}
