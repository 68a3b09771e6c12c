import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { pack, unpack } from '../../src/shared/packing';
import { describeInBrowser, eventually, openWindow } from '../support/browser';
import { needData } from '../support/data';
import { startServer, temporaryFolder } from '../support/host';
import { answering, SADDLE } from './scripts';

describeInBrowser('running a scenario', () => {
  it('goes from an example to a field, and finds the run and an unsaved edit after a restart', async () => {
    const first = await openWindow(await startServer());
    const { page } = first;
    await page.getByRole('searchbox', { name: 'Search examples' }).fill('double gyre');
    await page
      .locator('.card', { hasText: /double gyre/i })
      .first()
      .click();
    await eventually(() => first.status.innerText()).toBe('Done');
    const example = await first.plotPixels();
    expect(example.share).toBeGreaterThan(0.2);
    expect(example.colours).toBeGreaterThan(100);

    await first.paste(SADDLE);
    await first.run();
    const edited = await first.plotPixels();
    expect(edited.share).toBeGreaterThan(0.2);
    expect(Buffer.compare(edited.data, example.data)).not.toBe(0);

    await first.paste('// An idea not yet run');
    first.tolerated.push(/Failed to load resource/);
    await page.goto('about:blank');
    const saved = async () => (await first.host.call('window/load', {})).tabs[0].unsaved;
    await eventually(saved).toBe('// An idea not yet run');
    await first.host.stop();

    const second = await openWindow(await startServer({ home: first.host.home }));
    await eventually(second.editorText).toContain('An idea not yet run');
    await eventually(() => second.history.count()).toBe(2);
    await second.history.nth(1).click();
    await second.page.getByRole('tab', { name: /stored run/ }).waitFor();
    await eventually(async () => Buffer.compare((await second.plotPixels()).data, example.data)).toBe(0);
    await second.history.nth(0).click();
    await eventually(second.editorText).toContain('const cells');
    await second.page.getByRole('tab', { name: /unsaved/ }).click();
    await eventually(second.editorText).toContain('An idea not yet run');
    expect((await second.host.call('runs/list', {})).total).toBe(2);
  });

  it('stops an endless loop, says when the host is away, and carries on when it is back', async () => {
    const { page, host, tolerated, paste, run, status, editorText } = await openWindow(await startServer());
    await page.keyboard.press('Alt+N');
    await paste('while (true) {}');
    await run('Running');
    await run('Queued');
    await page.getByRole('button', { name: 'Stop', exact: true }).click();
    await eventually(() => page.getByRole('row').getByText('Stopped').count()).toBe(2);

    await run('Running');
    tolerated.push(/Failed to load resource/);
    await host.stop('SIGKILL');
    await page.getByText('The host is not answering. Your edits are kept').waitFor();
    await paste('// Typed while the host was away');

    // The new host's address brings its token, as it would in another tab of the same browser.
    const next = await startServer({ home: host.home, port: Number(new URL(host.url).port) });
    await page.getByText('new access token').waitFor();
    await page.context().request.get(next.url);
    await page.getByText('new access token').waitFor({ state: 'detached' });
    await eventually(() => status.innerText()).toBe('Interrupted');
    await eventually(async () => (await next.call('window/load', {})).tabs[0].unsaved).toContain('was away');
    expect(await editorText()).toContain('was away');
  });

  it('releases a particle at a click, and exports', async () => {
    const { page, openFile, run, plotPixels } = await openWindow();
    await openFile(join(temporaryFolder({ 'cells.ts': SADDLE }), 'cells.ts'));
    await run();
    const before = await plotPixels();
    const released = page.waitForResponse('**/api/runs/release');
    await page.locator('.plot-chart').click({ position: { x: 200, y: 180 } });
    // This flow keeps a particle on its streamline, where sin x sin y is constant.
    const { x, y } = unpack(await (await released).body()).find(({ type }) => type === 'line');
    const stream = Array.from(x, (_, i) => Math.sin(x[i]) * Math.sin(y[i]));
    expect(Math.max(...x) - Math.min(...x)).toBeGreaterThan(0.05);
    expect(Math.max(...stream) - Math.min(...stream)).toBeLessThan(1e-5);
    await page.getByRole('button', { name: 'Clear released' }).waitFor();
    await page.mouse.move(0, 0);
    await eventually(async () => Buffer.compare((await plotPixels()).data, before.data)).not.toBe(0);

    await page.getByRole('button', { name: 'Export' }).click();
    const starts = { PNG: /^.PNG/, SVG: /<svg/, CSV: /ftle/i, NetCDF: /^(CDF|.HDF)/ };
    for (const [name, start] of Object.entries(starts)) {
      const download = page.waitForEvent('download');
      await page.getByRole('button', { name, exact: true }).click();
      const text = readFileSync(await (await download).path(), 'latin1');
      expect(text.slice(0, 200)).toMatch(start);
      expect(text.length).toBeGreaterThan(61 * 31 * 4);
    }
  });

  it('shows a field as it is computed, and keeps that part when stopped', async () => {
    const { page, openFile, run, status } = await openWindow();
    const script = SADDLE.replace('61', '1500').replace('31', '750').replace('duration: 4', 'duration: 2000');
    await openFile(join(temporaryFolder({ 'long.ts': script }), 'long.ts'));
    await run('Running');
    await page.locator('.plots[aria-busy=true] canvas').first().waitFor();
    await page
      .getByRole('region', { name: 'Run details' })
      .getByText(/\d+% · .* left/)
      .waitFor();
    await page.keyboard.press('ControlOrMeta+.');
    await eventually(() => status.innerText()).toBe('Stopped');
    await page.getByText('this result is partial').waitFor();
  });

  it("obeys the desktop's menus and dialogs, and a shortcut once", async () => {
    const { page, host, history, editorText } = await openWindow();
    const path = join(temporaryFolder({ 'chosen.ts': answering(7) }), 'chosen.ts');
    const answer = (route, value) => route.fulfill({ body: Buffer.from(pack(value)) });
    const about = { ...(await host.call('about', {})), nativeDialogs: true };
    const polls = [];
    await page.route('**/api/about', (route) => answer(route, about));
    await page.route('**/api/files/choose', (route) => answer(route, { path }));
    await page.route('**/api/changes', (route) =>
      'cursor' in route.request().postDataJSON() ? polls.push(route) : route.continue(),
    );
    await page.reload();
    const menu = async (command) => {
      await eventually(() => polls.length).toBe(1);
      await answer(polls.pop(), { cursor: 0, runs: [], commands: [command] });
    };

    await menu('open');
    await eventually(editorText).toContain('answer: 7');
    await page.keyboard.press('ControlOrMeta+Enter');
    await menu('run');
    await menu('new');
    await eventually(editorText).toContain('pendulum');
    await menu('run');
    await history.getByText('untitled').waitFor();
    const { runs } = await host.call('runs/list', {});
    expect(runs.map(({ name }) => name)).toEqual(['untitled', 'chosen']);
    await eventually(async () => (await host.call('runs/get', runs[0])).status).toBe('done');
  });

  it('pages and searches a long history, and remembers its theme and panes', async () => {
    const { page, host, history, editorText } = await openWindow(undefined, { colorScheme: 'dark' });
    const start = (name, text) => host.call('runs/start', { name, text, params: {} });
    await start('needle', answering(4711));
    const blocker = await start('blocker', 'while (true) {}');
    for (let count = 0; count < 230; count++) await start(`hay ${count}`, answering(count));
    await history.getByText('hay 229').waitFor();
    expect(await history.count()).toBeLessThan(60);
    await page.getByRole('grid').press('End');
    await history.getByText('needle').waitFor();

    await page.keyboard.press('Alt+4');
    await page.getByRole('searchbox', { name: 'Search runs' }).fill('4711');
    await eventually(() => history.allInnerTexts()).toEqual([expect.stringMatching(/needle\s+answer 4711/)]);
    await page.keyboard.press('Enter');
    await eventually(editorText).toContain('4711');
    expect((await host.call('runs/get', { id: blocker.id })).status).not.toBe('done');

    const theme = () => page.locator('html').getAttribute('data-theme');
    const sidebarWidth = async () => Math.round((await page.getByRole('navigation').boundingBox()).width);
    expect(await theme()).toBe('dark');
    await page.keyboard.press('ControlOrMeta+K');
    await page.keyboard.type('light dark');
    await page.keyboard.press('Enter');
    const narrow = await sidebarWidth();
    await page.getByRole('separator', { name: 'Resize the workbench' }).press('ArrowRight');
    await eventually(sidebarWidth).toBeGreaterThan(narrow);
    const wide = await sidebarWidth();
    await page.reload();
    await eventually(sidebarWidth).toBe(wide);
    expect(await theme()).toBe('light');
  });

  it('maps the backward FTLE of the Agulhas current, and names its inputs', async (context) => {
    const files = JSON.stringify(join(needData(context, 'globcurrent-agulhas'), '*.nc'));
    const script = `import { ftle, openFlow } from 'separatrix';
export default ftle({ flow: openFlow(${files}), grid: { x: [15, 34, 115], y: [-40, -31, 55] }, duration: '-10 days' });`;
    const { page, openFile, run, plotPixels } = await openWindow();
    await openFile(join(temporaryFolder({ 'agulhas.ts': script }), 'agulhas.ts'));
    await run();
    const { share, colours } = await plotPixels();
    expect(share).toBeGreaterThan(0.08);
    expect(colours).toBeGreaterThan(100);
    await page.getByRole('tab', { name: 'Provenance' }).click();
    await eventually(() => page.getByRole('tabpanel', { name: 'Provenance' }).innerText()).toMatch(
      /GLOBCURRENT.*SHA-256 [0-9a-f]{64}/s,
    );
    await page.getByRole('tab', { name: 'Method' }).click();
    await eventually(() => page.getByRole('tabpanel', { name: 'Method' }).innerText()).toMatch(
      /Cite.*Habes/s,
    );
  });
});
