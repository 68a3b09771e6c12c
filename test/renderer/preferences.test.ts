import { expect, it, vi } from 'vitest';

/** A media query as Chromium has it: a change is announced at the next frame, unless it was read before then. */
class MediaQuery extends EventTarget {
  actual = false;
  private seen = false;

  get matches() {
    return (this.seen = this.actual);
  }

  frame() {
    if (this.seen === this.actual) return;
    this.dispatchEvent(Object.assign(new Event('change'), { matches: this.matches }));
  }
}

it("follows the system's theme, even if something renders as it changes, until the user chooses one", async () => {
  const query = new MediaQuery();
  vi.stubGlobal('matchMedia', () => query);
  const { currentTheme, onTheme, setPreferences } = await import('../../src/renderer/app/preferences');
  let shown = currentTheme();
  onTheme(() => (shown = currentTheme()));
  expect(shown).toBe('light');

  query.actual = true;
  currentTheme();
  query.frame();
  expect(shown).toBe('dark');

  setPreferences({ theme: 'light' });
  expect(shown).toBe('light');
});
