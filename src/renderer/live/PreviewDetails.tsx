import type { Preview } from '../../shared/api';
import { duration } from '../runs/describe';
import { Findings } from '../runs/Findings';
import { previewLabel } from './PreviewBar';

export function PreviewDetails({ preview }: { preview: Preview }) {
  const { result, refinement, seconds, log } = preview;
  return (
    <section className="pane details" aria-label="Preview details">
      <div className="bar preview-bar">
        <span className="badge">{previewLabel(preview)}</span>
        <span className="muted clip spacer">
          {!result
            ? 'There is no result.'
            : refinement < 1
              ? 'These numbers are rough.'
              : 'Full resolution, not stored.'}
        </span>
        <span className="muted">{duration(seconds)}</span>
      </div>
      <div className="fill scroll details-body" tabIndex={0}>
        <Findings result={result} warnings={result?.warnings ?? []} />
        {log && <pre>{log}</pre>}
      </div>
    </section>
  );
}
