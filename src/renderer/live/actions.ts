import type { Preview, RunRequest } from '../../shared/api';
import { messageOf } from '../../shared/errors';
import { useSession } from '../app/session';
import { requestOf } from '../documents/request';
import { scenarioDocument, useDocuments } from '../documents/store';
import { call } from '../host';
import { useFetched } from '../runs/useResult';
import { PREVIEW_ID, useLive } from './store';

/** New values wait for the answer under way, so that none are sent in vain, unless it takes longer than this. */
const OVERTAKE_MS = 400;
/** A control that has been still for this long gets its full resolution. */
const REST_MS = 150;
/** A slider that is still held may only be turning round, and a full pass would keep its next value waiting. */
const HELD_REST_MS = 500;
const LOOK_MS = 15;

/** Counts requests. An answer is shown unless one to a later request has been, or previews were ended since. */
let asked = 0;
let answered = 0;
let settled = 0;
let changedAt = -Infinity;
let wasDragged = false;
let askedAt = -Infinity;
let paceTimer: ReturnType<typeof setTimeout> | undefined;
let restTimer: ReturnType<typeof setTimeout> | undefined;
let lastFull: { text: string; seconds: number } | undefined;

/** No coarser than keeping up needs. Below a quarter, tolerances would be loosened until they mean nothing. */
function firstRefinement({ text }: RunRequest): number {
  const seconds = lastFull?.text === text ? lastFull.seconds : Infinity;
  return seconds < 0.03 ? 1 : seconds < 0.12 ? 0.5 : 0.25;
}

async function ask(request: RunRequest, refinement: number): Promise<void> {
  const turn = ++asked;
  askedAt = performance.now();
  const preview = await call('live/preview', { ...request, refinement }).catch((error: unknown): Preview => ({
    error: { message: messageOf(error) },
    refinement: 1,
    seconds: 0,
    log: '',
  }));
  settled = Math.max(settled, turn);
  if (turn <= answered) return;
  // The host computes the next while this one is drawn.
  if (turn === asked && paceTimer) askAnew();
  const isLatest = turn === asked;
  if (!preview) return void (isLatest && useLive.setState({ busy: false }));
  answered = turn;
  const isFull = preview.refinement === 1;
  if (isFull && !preview.error) lastFull = { text: request.text, seconds: preview.seconds };
  const lastResult = preview.result ?? useLive.getState().shown?.lastResult;
  useLive.setState({ shown: { ...preview, request, lastResult }, busy: !(isLatest && isFull) });
  if (isLatest && !isFull) refineAtRest(request);
}

const isSliderHeld = () => document.querySelector('.params [type=range]:active') !== null;

function refineAtRest(request: RunRequest): void {
  // A slider that has been let go is known to be at rest.
  const rest = isSliderHeld() ? HELD_REST_MS : wasDragged ? 0 : REST_MS;
  const left = changedAt + rest - performance.now();
  if (left <= 0) void ask(request, 1);
  else restTimer = setTimeout(refineAtRest, Math.min(left, LOOK_MS), request);
}

function askAnew(): void {
  clearTimeout(paceTimer);
  paceTimer = undefined;
  const request = requestOf(scenarioDocument()!);
  void ask(request, firstRefinement(request));
}

/** In live mode, recomputes the scenario in sight with the values that its controls now have. */
export function followControls(): void {
  if (!useLive.getState().on) return;
  changedAt = performance.now();
  wasDragged = isSliderHeld();
  clearTimeout(restTimer);
  useLive.setState({ busy: true });
  const wait = settled < asked ? askedAt + OVERTAKE_MS - changedAt : 0;
  paceTimer ??= setTimeout(askAnew, wait);
}

/** Stops computing, and leaves the preview in sight. */
export function stopPreviews(): void {
  if (!useLive.getState().busy) return;
  clearTimeout(paceTimer);
  clearTimeout(restTimer);
  paceTimer = undefined;
  answered = asked;
  useLive.setState({ busy: false });
  // A host that is away is computing nothing, and the window already says that it is away.
  call('live/stop', {}).catch(() => {});
}

/** Uncovers the tab's run. */
export function dismissPreview(): void {
  stopPreviews();
  useLive.setState({ shown: undefined });
}

/** The preview stands in for the run that keeps it, until that has a result. */
export function handOverPreview(): void {
  const { result, request } = useLive.getState().shown ?? {};
  const { connections } = useSession.getState();
  if (result && request) {
    useFetched.setState({
      fetched: { id: PREVIEW_ID, name: request.name, revision: 0, connections, result },
    });
  }
  dismissPreview();
}

export function toggleLive(): void {
  useLive.setState(({ on }) => ({ on: !on }));
  if (!useLive.getState().on) return dismissPreview();
  useSession.setState({ resultMaximised: false });
  followControls();
}

useDocuments.subscribe((state, before) => state.scenarioKey !== before.scenarioKey && dismissPreview());
