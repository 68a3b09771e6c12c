import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openVelocity } from '../../src/formats/open';
import { scratchFolder, writeFixture } from './support';

const folder = scratchFolder();
/** A snapshot is longer than the piece that is read at once. */
const SIDE = 200;

test.for([1, -1])(
  'snapshots handed back are filled again, and others are left alone (y by %d)',
  async (sign) => {
    const value = (n, j, i) => 1e6 * n + SIDE * (sign > 0 ? j : SIDE - 1 - j) + i;
    const path = writeFixture(
      join(folder, 'series.nc'),
      { t: 3, y: SIDE, x: SIDE },
      {
        t: ['t', (n) => n],
        y: ['y', (j) => sign * j],
        x: ['x', (i) => i],
        u: ['t y x', value],
        v: ['t y x', (n, j, i) => value(n + 5, j, i)],
      },
    );
    const data = await openVelocity(path, {}, '.');
    const [kept, spent] = [await data.read(0), await data.read(1)];
    data.recycle(spent);
    const next = await data.read(2);
    expect(next.some((values) => spent.includes(values))).toBe(true);
    const holds = (values, n) => values.every((found, node) => found === 1e6 * n + node);
    expect([holds(kept[0], 0), holds(kept[1], 5), holds(next[0], 2), holds(next[1], 7)]).not.toContain(false);
  },
);
