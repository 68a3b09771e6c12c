import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Partials } from '../../../src/main/worker/partials';
import { completeResult } from '../../../src/shared/result';

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => void vi.useRealTimers());

const fieldOf = (megabytes) => {
  const data = new Uint8Array(megabytes * 1e6);
  return { arrays: { field: { dims: ['x'], shape: [data.length], data } } };
};

/** The seconds at which a study that offers this much every second has it sent. */
function sendings(megabytes, seconds) {
  const [field, times] = [fieldOf(megabytes), []];
  let now = 0;
  const partials = new Partials(2, () => times.push(now));
  while (++now <= seconds) {
    vi.advanceTimersByTime(1000);
    partials.offer(0, () => field);
  }
  return times;
}

test('a small result is sent as often as asked', () => expect(sendings(1, 7)).toEqual([2, 4, 6]));

test('a large result waits until it costs no more than a twentieth of the run', () => {
  expect(sendings(60, 15)).toEqual([4, 9, 14]);
});

test('a finished study is sent at once, however large', () => {
  const send = vi.fn();
  new Partials(2, send).finish(0, completeResult(fieldOf(60)));
  expect(send).toHaveBeenCalledOnce();
});
