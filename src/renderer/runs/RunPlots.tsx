import { CircleX } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { Result } from '../../shared/result';
import type { RunDetail, RunError, RunInfo } from '../../shared/run';
import { useTheme } from '../app/preferences';
import { keysOf } from '../commands/commands';
import { openError, openRun } from '../documents/open';
import { PreviewBar } from '../live/PreviewBar';
import { PREVIEW_ID, useLive, type ShownPreview } from '../live/store';
import { Empty } from '../ui/controls';
import { deferred } from '../ui/deferred';
import { report } from '../ui/dialogs';
import { ErrorBoundary } from '../ui/ErrorBoundary';
import { progressText } from './describe';
import { RunBar } from './RunBar';
import { isActive, useResultMaximised, useShownRun } from './store';
import { useResult, type Fetched } from './useResult';
import './runs.css';

export const ResultViews = deferred(async () => (await import('../results/ResultViews')).ResultViews);

function Failure({ error, detail }: { error: RunError; detail?: RunDetail }) {
  return (
    <div className="failure scroll" role="alert">
      <CircleX aria-hidden />
      <div>
        <p>{error.message}</p>
        {!detail && error.line !== undefined && (
          <p className="muted">
            {error.file ? `${error.file}, line` : 'Line'} {error.line}
          </p>
        )}
        {detail && error.line !== undefined && (
          <button className="link" onClick={() => openError(detail, error).catch(report)}>
            {error.file ?? detail.sources.entry}, line {error.line}
          </button>
        )}
      </div>
    </div>
  );
}

function absence(run: RunInfo): string {
  if (isActive(run)) return progressText(run);
  if (run.status === 'stopped') return 'The run was stopped before it had anything to show.';
  if (run.status === 'interrupted') return 'The run was cut off when its host ended. Resume it to go on.';
  return run.status === 'done' && run.resultRevision === 0 ? 'This run has no plots.' : '';
}

const keepToExport = () => (
  <span className="muted" title="Keep it to export it.">
    Preview
  </span>
);

/** What the pane holds, around the views of `drawn` or the words in their place. */
interface Content {
  head: ReactNode;
  drawn?: { id: string; name: string; result?: Result };
  words?: string;
  isBusy: boolean;
  isStandIn?: boolean;
  /** The views stay mounted, so that dragging through a value that fails loses neither the tab nor the zoom. */
  isHidden?: boolean;
}

function previewContent(preview: ShownPreview, isBusy: boolean): Content {
  return {
    head: (
      <>
        <PreviewBar preview={preview} />
        {preview.error && <Failure error={preview.error} />}
      </>
    ),
    drawn: { id: PREVIEW_ID, name: preview.request.name, result: preview.lastResult },
    isBusy,
    isHidden: !preview.result,
  };
}

function runContent(run: RunInfo, detail?: RunDetail, fetched?: Fetched): Content {
  const isOwn = fetched?.id === run.id;
  // The last plot of the same scenario stays, faded, so that trying values does not flicker.
  const isStandIn = !isOwn && fetched?.name === run.name && (isActive(run) || run.resultRevision > 0);
  const isBehind = run.resultRevision > (isOwn ? fetched.revision : 0);
  return {
    head: (
      <>
        {isActive(run) && <progress aria-label="Progress" value={run.progress?.fraction ?? 0} />}
        <RunBar run={run} detail={detail} />
        {run.error && run.status === 'failed' && <Failure error={run.error} detail={detail} />}
        {isOwn && fetched.result && !isActive(run) && run.status !== 'done' && (
          <div className="banner warning">The run did not finish, so this result is partial.</div>
        )}
      </>
    ),
    drawn: isOwn || isStandIn ? fetched : undefined,
    words: (isOwn && fetched.problem) || absence(run),
    isBusy: isActive(run) || isBehind,
    isStandIn,
  };
}

/** Runs and previews are drawn in one place, so that the tab and zoom carry over between them. */
export function RunPlots() {
  const { run, detail, problem } = useShownRun();
  const fetched = useResult(run);
  const preview = useLive(({ shown }) => shown);
  const isPreviewing = useLive(({ busy }) => busy);
  const theme = useTheme();
  const maximised = useResultMaximised();
  const linked = useMemo(() => new Set(detail?.members?.map(({ id }) => id)), [detail]);
  const content = preview ? previewContent(preview, isPreviewing) : run && runContent(run, detail, fetched);
  if (!content) {
    return (
      <Empty>
        {isPreviewing ? 'Computing a preview…' : (problem ?? `Press ${keysOf('run')} to run this scenario.`)}
      </Empty>
    );
  }

  const { head, drawn, words, isBusy, isStandIn, isHidden } = content;
  const runLinks = {
    has: (id: string) => linked.has(id),
    open: (id: string) => void openRun(id).catch(report),
  };
  return (
    <section className="pane plots" aria-label="Result" data-maximised={maximised} aria-busy={isBusy}>
      {isPreviewing && <div className="previewing" role="progressbar" aria-label="Computing a preview" />}
      {head}
      <div className="fill" inert={isStandIn} hidden={isHidden}>
        {drawn?.result ? (
          <ErrorBoundary what="This result" resetKey={drawn.result}>
            <ResultViews
              runId={drawn.id}
              name={drawn.name}
              result={drawn.result}
              theme={theme}
              linkZoom={!preview && run?.kind === 'sweep'}
              runLinks={runLinks}
              exports={drawn.id === PREVIEW_ID ? keepToExport : undefined}
            />
          </ErrorBoundary>
        ) : (
          <Empty>{words}</Empty>
        )}
      </div>
    </section>
  );
}
