import { useEffect } from 'react';
import { create } from 'zustand';
import { messageOf } from '../../shared/errors';
import type { Result } from '../../shared/result';
import type { RunInfo } from '../../shared/run';
import { useSession } from '../app/session';
import { call } from '../host';

export interface Fetched {
  id: string;
  name: string;
  revision: number;
  connections: number;
  result?: Result;
  problem?: string;
}

export const useFetched = create<{ fetched?: Fetched }>(() => ({}));

let busy = false;

/** One is fetched at a time, so partial results that come faster than they can be drawn are skipped. */
export function fetchResult({ id, name, resultRevision: revision }: RunInfo): void {
  const { fetched } = useFetched.getState();
  const { connections } = useSession.getState();
  const isCurrent = fetched?.id === id && fetched.revision === revision;
  const isWorthRetrying = fetched?.problem !== undefined && fetched.connections !== connections;
  if (revision === 0 || busy || (isCurrent && !isWorthRetrying)) return;
  busy = true;
  const finish = (outcome: Partial<Fetched>) => {
    busy = false;
    useFetched.setState({ fetched: { id, name, revision, connections, ...outcome } });
  };
  call('runs/result', { id, arrays: false }).then(
    (result) => finish({ result: result ?? undefined }),
    (error) => finish({ problem: messageOf(error) }),
  );
}

/** The result fetched last, which is an earlier run's until this one's arrives. */
export function useResult(run?: RunInfo): Fetched | undefined {
  const { fetched } = useFetched();
  const connections = useSession((session) => session.connections);
  useEffect(() => {
    if (run) fetchResult(run);
  }, [run, fetched, connections]);
  return fetched;
}
