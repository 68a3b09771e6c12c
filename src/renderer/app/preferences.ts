import { useSyncExternalStore } from 'react';
import { create, createStore } from 'zustand';
import type { Column } from '../../shared/history';

export type Theme = 'light' | 'dark';

/** Data files, and the options that they open with. */
export interface DataSource {
  paths: string[];
  options: Record<string, unknown>;
}

export interface Preferences {
  /** The data opened before, the latest first. */
  datasets?: DataSource[];
  /** Unset, it follows the system. */
  theme?: Theme;
  /** The folder that the sidebar shows, if not the workspace's. */
  folder?: string;
  /** The parameters and results that have a column in the history. */
  historyColumns?: Column[];
  /** Each pane's share of its split, by the split's name. */
  layouts?: Record<string, Record<string, number>>;
}

export const usePreferences = create<Preferences>(() => ({}));

export const setPreferences = (change: Preferences) => usePreferences.setState(change);

const darkQuery = matchMedia('(prefers-color-scheme: dark)');
// Read once: Chromium drops the query's change event if `matches` is read just before the event is due.
const system = createStore(() => ({ dark: darkQuery.matches }));
darkQuery.addEventListener('change', ({ matches }) => system.setState({ dark: matches }));

export const currentTheme = (): Theme =>
  usePreferences.getState().theme ?? (system.getState().dark ? 'dark' : 'light');

export function onTheme(listener: () => void): () => void {
  const stops = [system.subscribe(listener), usePreferences.subscribe(listener)];
  return () => stops.forEach((stop) => stop());
}

export const useTheme = () => useSyncExternalStore(onTheme, currentTheme);
