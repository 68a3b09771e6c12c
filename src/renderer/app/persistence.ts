import type { WindowState } from '../../shared/api';
import { fromStored, toStored } from '../documents/stored';
import { useDocuments } from '../documents/store';
import { call } from '../host';
import { usePreferences, type Preferences } from './preferences';
import { useSession } from './session';

const DELAY_MS = 300;
/** Changes that never pause, such as a slider's, are saved this often. Each save costs as much as a live preview's request. */
const LONGEST_DELAY_MS = 2000;
const RETRY_MS = 2000;
/** Browsers refuse a request that is to outlive its page if it is over 64 KiB. */
const KEEPALIVE_BYTES = 60_000;

const backupKey = () => `unsent:${useSession.getState().workspace}`;
const savedAt = (state: WindowState) => Number(state.preferences.savedAt ?? 0);

function snapshot(): WindowState {
  const { tabs, activeTab, details } = toStored(useDocuments.getState());
  return { tabs, activeTab, preferences: { ...usePreferences.getState(), tabDetails: details } };
}

/** The browser keeps what the host has not yet confirmed, for the page may close while the host is away. */
function backup(change: (storage: Storage) => void): void {
  try {
    change(localStorage);
  } catch {
    // Storage is full or switched off. The host's copy is the one that counts.
  }
}

export async function restore(state: WindowState): Promise<void> {
  backup((storage) => {
    const unsent = JSON.parse(storage.getItem(backupKey()) ?? 'null') as WindowState | null;
    if (unsent && savedAt(unsent) > savedAt(state)) state = unsent;
  });
  const { tabDetails, savedAt: _, ...preferences } = state.preferences;
  usePreferences.setState(preferences as Preferences);
  useDocuments.setState(await fromStored(state, tabDetails));
}

/** Saves the tabs and preferences soon after each change, and at once when the page is hidden. */
export function keepSaved(): void {
  let confirmed = JSON.stringify(snapshot());
  let timer: ReturnType<typeof setTimeout> | undefined;
  let due = Infinity;
  let sent = 0;

  async function save() {
    clearTimeout(timer);
    due = Infinity;
    const state = snapshot();
    const content = JSON.stringify(state);
    if (content === confirmed) return;
    confirmed = '';
    const turn = ++sent;
    state.preferences.savedAt = Date.now();
    backup((storage) => storage.setItem(backupKey(), JSON.stringify(state)));
    if (useSession.getState().away) return schedule(RETRY_MS);
    try {
      await call('window/save', state, { keepalive: new Blob([content]).size < KEEPALIVE_BYTES });
      if (turn !== sent) return;
      confirmed = content;
      backup((storage) => storage.removeItem(backupKey()));
    } catch {
      schedule(RETRY_MS);
    }
  }
  function schedule(delay: number) {
    const now = performance.now();
    due = Math.min(due, now + LONGEST_DELAY_MS);
    clearTimeout(timer);
    timer = setTimeout(save, Math.min(delay, due - now));
  }

  useDocuments.subscribe(() => schedule(DELAY_MS));
  usePreferences.subscribe(() => schedule(DELAY_MS));
  addEventListener('pagehide', save);
  document.addEventListener('visibilitychange', () => document.hidden && void save());
}
