// How soon the window is usable after it starts to load: on the gallery, and with a scenario and its run restored.
import { inWindow } from './browser.js';

const TARGET_MS = 1500;
const LOADS = 3;
/**
 * A new window of Chromium spends about a second of CPU time on its own address bar, which Electron does not have.
 * The page is timed both beside that work and after it.
 */
const PAUSES_MS = { 'as Chromium opens': 0, 'in an open window': 2000 };

const GALLERY = { 'the gallery takes clicks': '.card' };
const RESTORED = {
  'Run and the controls work': '.params input',
  'the editor takes keys': '.monaco-editor .view-line',
  'the plot is drawn': '.plots[aria-busy=false] canvas',
};

/** Runs in the page: notes when the first frame that holds each element has been drawn. */
function watch(marks) {
  globalThis.reached = {};
  for (const [name, selector] of Object.entries(marks)) {
    const look = () => {
      if (!globalThis.document.querySelector(selector)) globalThis.requestAnimationFrame(look);
      else setTimeout(() => (globalThis.reached[name] = performance.now()));
    };
    globalThis.requestAnimationFrame(look);
  }
}

async function timeLoad(page, url, marks) {
  await page.goto(url);
  await page.waitForFunction((names) => names.every((name) => globalThis.reached[name]), Object.keys(marks), {
    polling: 250,
  });
  return page.evaluate(() => globalThis.reached);
}

/** Each load has a profile of its own, so nothing is cached. */
async function timeLoads(browser, url, marks) {
  const loads = Object.fromEntries(Object.keys(PAUSES_MS).map((when) => [when, []]));
  for (let load = 0; load < LOADS; load++) {
    for (const [when, pause] of Object.entries(PAUSES_MS)) {
      const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
      await page.addInitScript(watch, marks);
      await page.waitForTimeout(pause);
      loads[when].push(await timeLoad(page, url, marks));
      await page.close();
    }
  }
  return Object.entries(loads).flatMap(([when, reached]) =>
    Object.keys(marks).map((name) => {
      const times = reached.map((load) => Math.round(load[name])).sort((a, b) => a - b);
      return { when, until: name, 'median ms': times[LOADS >> 1], 'worst ms': times.at(-1) };
    }),
  );
}

async function measure(page, url) {
  const browser = page.context().browser();
  const first = await timeLoads(browser, url, GALLERY);

  await page.goto(url);
  const saved = page.waitForResponse(
    (response) => response.url().endsWith('window/save') && response.request().postData().includes('runId'),
  );
  await page.locator('.card').first().click();
  await Promise.all([saved, page.locator(RESTORED['the plot is drawn']).first().waitFor()]);
  await page.close();

  const rows = [...first, ...(await timeLoads(browser, url, RESTORED))];
  for (const when of Object.keys(PAUSES_MS)) {
    const own = rows.filter((row) => row.when === when);
    console.table(own, ['until', 'median ms', 'worst ms']);
    const isMet = own.every((row) => row['median ms'] <= TARGET_MS);
    console.log(`Loading ${when}, the target of ${TARGET_MS} ms is ${isMet ? 'met' : 'missed'}.`);
  }
}

await inWindow(measure);
