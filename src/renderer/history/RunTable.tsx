import { useLayoutEffect, useRef, useState, type KeyboardEvent, type MouseEvent } from 'react';
import type { Column, RunQuery } from '../../shared/history';
import type { RunInfo } from '../../shared/run';
import { openRun } from '../documents/open';
import { scenarioDocument, useDocuments } from '../documents/store';
import { call } from '../host';
import { Empty } from '../ui/controls';
import { report } from '../ui/dialogs';
import { moveCursor } from '../ui/keyboard';
import { act } from './ActionButtons';
import { actionOf, type ActionId } from './actions';
import { rowWindow, scrollToShow } from './rowWindow';
import { RunCells } from './RunCells';
import { pickedTarget, targetOf, useHistory } from './store';
import { TableHead, tracksOf } from './TableHead';
import { usePages } from './usePages';

const HEAD_PIXELS = 24;
/** A larger selection is the search itself, and not a list of runs. */
const MOST_PICKED = 1000;
const KEYS: Record<string, ActionId> = {
  Delete: 'trash',
  Backspace: 'trash',
  F2: 'label',
  s: 'star',
  c: 'compare',
};

const pick = (picked: RunInfo[] | 'all') => useHistory.setState({ picked });

export async function showRun(id: string): Promise<void> {
  await openRun(id);
  useHistory.setState({ maximised: false });
}

/** Without a `query`, which is while the search is malformed, the rows stay as they were. */
export function RunTable({ query, columns }: { query?: RunQuery; columns: Column[] }) {
  const { total, picked, maximised: tall } = useHistory();
  const shownId = useDocuments((state) => scenarioDocument(state)?.runId);
  const scroller = useRef<HTMLDivElement>(null);
  const anchor = useRef(0);
  const latestRange = useRef(0);
  const [cursor, setCursor] = useState(0);
  const [scrollTop, setScrollTop] = useState(0);
  const [viewPixels, setViewPixels] = useState(0);
  const geometry = { count: total, rowPixels: tall ? 48 : 26, viewPixels };
  const { height, first, last, topOf } = rowWindow(geometry, scrollTop);
  const { runs, error, total: known } = usePages(query, first, last);
  const pickedIds = new Set(picked === 'all' ? [] : picked.map(({ id }) => id));
  const tracks = tracksOf(columns, tall);

  useLayoutEffect(() => {
    const element = scroller.current!;
    const observer = new ResizeObserver(() => setViewPixels(Math.max(0, element.clientHeight - HEAD_PIXELS)));
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  const queryKey = JSON.stringify(query);
  const [seenKey, setSeenKey] = useState(queryKey);
  if (seenKey !== queryKey) {
    setSeenKey(queryKey);
    setCursor(0);
  }
  useLayoutEffect(() => {
    scroller.current!.scrollTop = anchor.current = 0;
  }, [queryKey]);

  async function pickRange(from: number, to: number) {
    const turn = ++latestRange.current;
    const [offset, limit] = [Math.min(from, to), Math.abs(to - from) + 1];
    if (limit > MOST_PICKED) {
      if (limit === total) return pick('all');
      return report(`A range holds at most ${MOST_PICKED} runs. For more, search for them and select all.`);
    }
    const inSight = Array.from({ length: limit }, (_, i) => runs.get(offset + i) ?? []).flat();
    if (inSight.length === limit) return pick(inSight);
    const fetched = await call('runs/list', { ...query, offset, limit }).catch(report);
    if (fetched && turn === latestRange.current) pick(fetched.runs);
  }
  function toggle(run: RunInfo) {
    if (picked === 'all') pick([run]);
    else pick(pickedIds.has(run.id) ? picked.filter(({ id }) => id !== run.id) : [...picked, run]);
  }
  function onClick(event: MouseEvent, index: number, run: RunInfo) {
    const target = event.target as Element;
    if (target.closest('button')) return;
    setCursor(index);
    scroller.current!.focus({ preventScroll: true });
    if (event.shiftKey) return void pickRange(anchor.current, index);
    anchor.current = index;
    if (event.ctrlKey || event.metaKey || target.closest('.run-pick')) return toggle(run);
    // A maximised history hides what a click would open, so there a click selects.
    const opens = !tall || event.detail > 1;
    pick(opens ? [] : [run]);
    if (opens) showRun(run.id).catch(report);
  }
  function onKeyDown(event: KeyboardEvent) {
    const element = scroller.current!;
    if (event.target !== element || event.altKey) return;
    const { key } = event;
    const run = runs.get(cursor);
    const next = moveCursor(key, cursor, total);
    if (next !== undefined) {
      setCursor(next);
      element.scrollTop = scrollToShow(geometry, element.scrollTop, next);
      if (event.shiftKey) void pickRange(anchor.current, next);
      else anchor.current = next;
    } else if (event.ctrlKey || event.metaKey) {
      if (key !== 'a' || total === 0) return;
      void pickRange(0, total - 1);
    } else if (key === 'Escape')
      useHistory.setState(picked.length > 0 ? { picked: [] } : { maximised: false });
    else if (key === 'Enter' && run) showRun(run.id).catch(report);
    else if (key === ' ' && run) toggle(run);
    else if (Object.hasOwn(KEYS, key)) {
      const target = picked.length > 0 || !run ? pickedTarget() : targetOf([run]);
      if (!event.repeat && actionOf(KEYS[key]).when(target)) act(KEYS[key], target);
    } else return;
    event.preventDefault();
  }

  const absence = query?.search
    ? 'No run matches.'
    : query?.trash
      ? 'The trash is empty.'
      : 'Every run is kept here, with its script and results.';
  return (
    <div className="fill">
      <div
        ref={scroller}
        className="run-table scroll"
        role="grid"
        aria-label="Runs"
        aria-multiselectable
        aria-rowcount={total + 1}
        aria-activedescendant={runs.has(cursor) ? `run-row-${cursor}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onScroll={({ currentTarget }) => setScrollTop(currentTarget.scrollTop)}
      >
        {total > 0 && (
          <TableHead columns={columns} tall={tall} onPickAll={() => void pickRange(0, total - 1)} />
        )}
        <div role="rowgroup" style={{ height, minWidth: tracks.minWidth }}>
          {Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => {
            const index = first + i;
            const run = runs.get(index);
            if (!run) return null;
            const isPicked = picked === 'all' || pickedIds.has(run.id);
            return (
              <div
                key={run.id}
                id={`run-row-${index}`}
                className="item run-row"
                role="row"
                aria-rowindex={index + 2}
                aria-selected={isPicked}
                aria-current={run.id === shownId}
                data-run={run.id}
                data-cursor={index === cursor}
                style={{ ...tracks, top: topOf(index), height: geometry.rowPixels }}
                onClick={(event) => onClick(event, index, run)}
              >
                <span role="gridcell" className="run-pick">
                  <input type="checkbox" aria-label="Select" tabIndex={-1} checked={isPicked} readOnly />
                </span>
                <RunCells listed={run} columns={columns} tall={tall} />
              </div>
            );
          })}
        </div>
      </div>
      {known === 0 && <Empty>{error ?? absence}</Empty>}
    </div>
  );
}
