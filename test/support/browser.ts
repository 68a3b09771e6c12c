import { createCanvas, loadImage } from '@napi-rs/canvas';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, describe, expect, onTestFinished } from 'vitest';
import { unpack } from '../../src/shared/packing';
import { CHROMIUM_FLAGS, findChromium } from './chromium.js';
import { startServer } from './host';

const executablePath = findChromium();
/** How long a step may take. A very busy machine needs more. */
const WAIT_MS = 1000 * Number(process.env.BROWSER_WAIT_SECONDS ?? 60);
let browser: Promise<Browser> | undefined;

afterAll(async () => (await browser)?.close());

/** A suite that is skipped, saying so, where there is no Chromium. */
export function describeInBrowser(name: string, suite: () => void) {
  if (executablePath) describe(name, suite);
  else describe.skip(`${name} (skipped: there is no chromium on PATH, and CHROMIUM is not set)`, suite);
}

export const eventually = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, { timeout: WAIT_MS, interval: 50 });

type Server = Awaited<ReturnType<typeof startServer>>;

/** The window on a real host. The test fails on a console error not in `tolerated`, or a request to anyone else. */
export async function openWindow(server?: Server, { colorScheme = 'light' as 'light' | 'dark' } = {}) {
  const host = server ?? (await startServer());
  browser ??= chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
  const context = await (await browser).newContext({ viewport: { width: 1280, height: 800 }, colorScheme });
  const page = await context.newPage();
  page.setDefaultTimeout(WAIT_MS);

  const faults: string[] = [];
  const tolerated: RegExp[] = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  context.on('request', (request) => {
    const url = new URL(request.url());
    if (url.protocol !== 'data:' && url.origin !== host.origin)
      faults.push(`A request left the host: ${url}`);
  });
  onTestFinished(async () => {
    const unexpected = faults.filter((fault) => !tolerated.some((pattern) => pattern.test(fault)));
    await context.close();
    if (!server) await host.stop();
    expect(unexpected).toEqual([]);
  });

  await page.goto(host.url);
  await page.getByRole('tab', { name: 'Gallery' }).waitFor();
  const { scenarios } = await host.call('about', {});
  const lastResult = async () => {
    const { runs } = await host.call('runs/list', { topLevel: true });
    return host.call('runs/result', { id: runs[0].id });
  };
  return { page, host, scenarios, tolerated, lastResult, ...actions(page) };
}

function actions(page: Page) {
  const lines = page.locator('.editor .view-lines').first();
  const status = page.getByRole('status', { name: 'Run status' });
  const history = page.getByRole('grid', { name: 'Runs' }).getByRole('rowgroup').getByRole('row');
  return {
    status,
    history,
    tab: (name: string) => page.getByRole('tab', { name, exact: true }),
    button: (name: string) => page.getByRole('button', { name, exact: true }),

    /** Runs the first command of the palette that has these words. */
    async command(words: string) {
      await page.keyboard.press('ControlOrMeta+K');
      await page.keyboard.insertText(words);
      await page.getByRole('listbox', { name: 'Commands' }).getByRole('option').first().waitFor();
      await page.keyboard.press('Enter');
    },

    /** The download that an action starts. */
    saved: async (act: () => Promise<unknown>) =>
      (await Promise.all([page.waitForEvent('download'), act()]))[0],

    /** As the system drops files, so that a folder comes with its entries. */
    async drop(...files: string[]) {
      const session = await page.context().newCDPSession(page);
      const data = { items: [], files, dragOperationsMask: 1 };
      for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
        await session.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
    },

    /** Saves a screenshot in the folder that SCREENSHOTS names, if it is set. */
    async look(name: string) {
      if (!process.env.SCREENSHOTS) return;
      await page.waitForTimeout(500);
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
    },

    /** The lines that the editor has in sight. */
    editorText: async () => (await lines.innerText()).replaceAll('\u00a0', ' '),

    async focusEditor() {
      await lines.waitFor();
      await page.keyboard.press('Alt+1');
      await page.locator('.editor .monaco-editor.focused').waitFor();
    },

    /** Replaces the script by pasting, which is not indented or closed as typing is. */
    async paste(text: string) {
      await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      await lines.click();
      await page.evaluate((text) => navigator.clipboard.writeText(text), text);
      await page.keyboard.press('ControlOrMeta+A');
      await page.keyboard.press('ControlOrMeta+V');
      await lines.getByText(text.trim().split('\n').at(-1)!.trim().slice(0, 20)).first().waitFor();
    },

    async openFile(path: string) {
      await page.keyboard.press('ControlOrMeta+O');
      await page.getByLabel('File name or path').fill(path);
      await page.keyboard.press('Enter');
      await page.getByRole('dialog').waitFor({ state: 'detached' });
      await lines.waitFor();
    },

    /** Presses Ctrl+Enter, and waits until the new run is shown with this status. */
    async run(outcome = 'Done') {
      const started = page.waitForResponse('**/api/runs/start');
      await page.keyboard.press('ControlOrMeta+Enter');
      const { id } = unpack<{ id: string }>(await (await started).body());
      await history
        .first()
        .and(page.locator(`[data-run="${id}"][aria-current=true]`))
        .waitFor();
      await eventually(() => status.innerText()).toBe(outcome);
    },

    /** The plot as the screen shows it: the share of its pixels that have a colour, and how many colours there are. */
    async plotPixels() {
      const plot = page.locator('.plots[aria-busy=false] canvas').first();
      await plot.waitFor();
      await page.evaluate(
        () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
      );
      const image = await loadImage(await page.screenshot({ clip: (await plot.boundingBox())! }));
      const canvas = createCanvas(image.width, image.height).getContext('2d');
      canvas.drawImage(image, 0, 0);
      const { data } = canvas.getImageData(0, 0, image.width, image.height);
      const colours = new Set<number>();
      let coloured = 0;
      for (let i = 0; i < data.length; i += 4) {
        const [red, green, blue] = data.subarray(i, i + 3);
        if (Math.max(red, green, blue) - Math.min(red, green, blue) < 40) continue;
        coloured++;
        colours.add((red << 16) | (green << 8) | blue);
      }
      return {
        share: coloured / (image.width * image.height),
        colours: colours.size,
        data: Buffer.from(data),
      };
    },
  };
}
