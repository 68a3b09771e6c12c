import { expect, it } from 'vitest';
import { describeInBrowser, eventually, openWindow } from '../support/browser';
import { startServer } from '../support/host';

/** The FTLE of this saddle is its rate. The wait makes it slow enough to be previewed coarsely on any machine. */
const saddle = (nodes = 41) => `import { flow, ftle, param } from 'separatrix';
const rate = param('rate', 1, { min: 0, max: 4, step: 1 });
if (rate === 3) throw new Error('Three is refused.');
while (rate === 4);
await new Promise((resolve) => setTimeout(resolve, 150));
const saddle = flow((t, [x, y]) => [rate * x, -rate * y]);
export default ftle({ flow: saddle, grid: { x: [-1, 1, ${nodes}], y: [-1, 1, ${nodes}] }, duration: 1 });
`;

describeInBrowser('live mode', () => {
  it('previews coarsely and then in full, outlives a failure and an endless loop, and stores only what is kept', async () => {
    const { page, host, paste, command, button, status, look, plotPixels } = await openWindow();
    await page.keyboard.press('Alt+N');
    await paste(saddle());
    const slider = page.getByRole('slider', { name: 'rate slider' });
    await slider.waitFor();
    await command('live mode');
    const bar = page.getByRole('toolbar', { name: 'This preview' });
    const label = async () => (await bar.innerText()).replace(/\s+/g, ' ');
    await eventually(label).toBe('Preview rate = 1 Keep');

    let refine;
    const held = new Promise((resolve) => (refine = resolve));
    await page.route('**/api/live/preview', async (route) => {
      if (route.request().postDataJSON().refinement === 1) await held;
      await route.continue();
    });
    await slider.press('ArrowRight');
    await eventually(label).toBe('Coarse preview rate = 2 Keep');
    const details = page.getByRole('region', { name: 'Preview details' });
    expect(await details.innerText()).toContain('These numbers are rough');
    expect(await button('Export').count()).toBe(0);
    await look('live-coarse');
    refine();
    await eventually(label).toBe('Preview rate = 2 Keep');
    expect(Number(await details.locator('dd').first().innerText())).toBeCloseTo(2, 4);

    const plot = page.getByRole('application', { name: /FTLE/ });
    await plot.press('+');
    await slider.press('ArrowRight');
    await page.getByRole('alert').getByText('Three is refused.').waitFor();
    expect(await plot.count()).toBe(0);
    const endless = page.waitForRequest('**/api/live/preview');
    await slider.press('ArrowRight');
    await endless;
    await slider.fill('2');
    await eventually(label).toBe('Preview rate = 2 Keep');
    expect(await button('Reset view').count()).toBe(1);
    expect((await plotPixels()).share).toBeGreaterThan(0.2);
    expect((await host.call('runs/list', {})).total).toBe(0);

    await slider.press('Enter');
    await eventually(() => status.innerText()).toBe('Done');
    const { runs } = await host.call('runs/list', {});
    expect(runs.map(({ params }) => params)).toEqual([{ rate: 2 }]);
    expect((await host.call('runs/result', { id: runs[0].id })).arrays.ftle.shape).toEqual([41, 41]);

    await slider.press('ArrowLeft');
    await eventually(label).toBe('Preview rate = 1 Keep');
    await button('Live').click();
    await eventually(() => status.innerText()).toBe('Done');
  });

  it('falls back to full resolution, lets the latest request win, and passes a full queue', async () => {
    const host = await startServer();
    try {
      const preview = (text, rate) =>
        host.call('live/preview', { name: 'saddle', text, params: { rate }, refinement: 0.25 });
      await host.call('queue/limit', { threads: 1 });
      const waiting = 'await new Promise((resolve) => setTimeout(resolve, 1e6));';
      await host.call('runs/start', { name: 'long', text: waiting, params: {} });
      const coarse = await preview(saddle(), 1);
      expect(coarse.refinement).toBe(0.25);
      expect(coarse.result.views[0].layers[0].x).toHaveLength(11);
      expect((await preview(saddle(2), 1)).result.views[0].layers[0].x).toHaveLength(2);
      const fussy = `${saddle().replace('export default', 'const result = await')}
        if (result.arrays.x.data.length < 41) throw new Error('Too few nodes.');
        export default result;`;
      expect(await preview(fussy, 1)).toMatchObject({
        refinement: 1,
        result: { summary: { mean: expect.closeTo(1, 4) } },
      });

      const endless = preview(saddle(), 4);
      await new Promise((resolve) => setTimeout(resolve, 300));
      expect((await preview(saddle(), 2)).result.summary.mean).toBeCloseTo(2, 2);
      expect(await endless).toBeNull();
    } finally {
      await host.stop();
    }
  });

  it('wraps the long text of a table', async () => {
    const { page, paste, run, look } = await openWindow();
    await page.keyboard.press('Alt+N');
    const columns = `[{ label: 'n', values: [1, NaN] }, { label: 'why', values: ['word '.repeat(60), 'short'] }]`;
    await paste(
      `const columns = ${columns};\nexport default { views: [{ type: 'table', title: 'T', columns }] };`,
    );
    await run();
    const table = page.getByRole('table', { name: 'T', exact: true });
    await table.getByText('—').waitFor();
    await look('wrapped');
    expect(await table.evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
    const [long, short] = await Promise.all([1, 3].map((k) => table.getByRole('cell').nth(k).boundingBox()));
    expect(long.height).toBeGreaterThan(2 * short.height);
    expect(short.y).toBeGreaterThanOrEqual(long.y + long.height - 1);
  });
});
