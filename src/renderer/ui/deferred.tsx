import type { ComponentType, ReactNode } from 'react';
import { create } from 'zustand';

/**
 * A component whose code is loaded by `load()`, or when it is first drawn. React's `lazy` would start no sooner than
 * that, and would hold the component back until its fallback had been shown for 300 ms.
 */
export function deferred<Props extends object>(
  importComponent: () => Promise<ComponentType<Props>>,
  fallback?: (props: Props) => ReactNode,
) {
  const useLoaded = create<{ Component?: ComponentType<Props>; error?: Error }>(() => ({}));
  let loading: Promise<void> | undefined;
  const load = () =>
    (loading ??= importComponent().then(
      (Component) => useLoaded.setState({ Component }),
      (error: Error) => useLoaded.setState({ error }),
    ));

  function Deferred(props: Props) {
    const { Component, error } = useLoaded();
    if (error) throw error;
    void load();
    return Component ? <Component {...props} /> : fallback?.(props);
  }
  return Object.assign(Deferred, { load });
}
