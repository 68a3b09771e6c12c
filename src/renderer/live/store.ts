import { create } from 'zustand';
import type { Preview, RunRequest } from '../../shared/api';
import { useDocuments } from '../documents/store';

/** Stands for a run's id where a preview is drawn. */
export const PREVIEW_ID = 'preview';

export interface ShownPreview extends Preview {
  request: RunRequest;
  /** Its own result, or if it failed, that of the last preview that had one. */
  lastResult?: Preview['result'];
}

interface Live {
  on: boolean;
  /** The preview that covers the run of the scenario in sight. */
  shown?: ShownPreview;
  /** The latest values have not yet been shown at full resolution. */
  busy: boolean;
}

export const useLive = create<Live>(() => ({ on: false, busy: false }));

/** Whether the script has been edited since the preview. Only a control recomputes it. */
export function useIsEdited(): boolean {
  const text = useLive(({ shown }) => shown?.request.text);
  return useDocuments(({ documents, scenarioKey }) =>
    documents.some((it) => it.key === scenarioKey && it.text !== text),
  );
}
