import type { RunDetail } from '../../shared/run';
import { useSession } from '../app/session';
import { resolvePath } from '../files/paths';
import { call } from '../host';
import { survivingValues } from '../params/values';
import { detailOf, isActive, useRuns } from '../runs/store';
import { findDocument, locationOf, unsavedFiles, updateDocument, useDocuments, type Document } from './store';

const TYPING_PAUSE_MS = 250;

async function importsOf(document: Document): Promise<Record<string, string>> {
  if (document.storedRun) {
    const { folder, files } = (await detailOf(document.storedRun.id)).sources;
    const modules = Object.entries(files).map(([file, text]) => [resolvePath(folder, file), text]);
    return Object.fromEntries(modules.filter(([path]) => path !== locationOf(document)));
  }
  const onDisk = await call('scripts/imports', { text: document.text, path: locationOf(document) });
  const unsaved = unsavedFiles();
  return Object.fromEntries(Object.entries(onDisk).map(([path, text]) => [path, unsaved[path] ?? text]));
}

/** Reads a document's parameters and imports from its text. Where that fails, the last reading stands. */
export async function analyse(key?: string): Promise<void> {
  const document = findDocument(key);
  if (!document || useSession.getState().away) return;
  const [specs, imports] = await Promise.all([
    call('scripts/params', { text: document.text }).catch(() => document.specs),
    importsOf(document).catch(() => document.imports),
  ]);
  const now = findDocument(key);
  if (now?.text !== document.text) return;
  const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
  if (!isSame(imports, now.imports)) updateDocument(now.key, { imports });
  if (isSame(specs, now.specs)) return;
  const edited = now.specs.filter((old) => !specs.some((spec) => isSame(spec, old)));
  updateDocument(now.key, {
    specs,
    learnt: now.learnt.filter(({ name }) => !edited.some((spec) => spec.name === name)),
    params: survivingValues(now.params, now.specs, specs),
  });
}

/** An unfinished run may not have reached every `param`, so it adds to what is known and removes nothing. */
function learnFrom(run: RunDetail): void {
  for (const document of useDocuments.getState().documents) {
    if (document.runId !== run.id || document.text !== run.sources.files[run.sources.entry]) continue;
    const unseen = document.learnt.filter(({ name }) => !run.paramSpecs.some((spec) => spec.name === name));
    updateDocument(document.key, { learnt: [...run.paramSpecs, ...(run.status === 'done' ? [] : unseen)] });
  }
}

/** Keeps the controls and imports of the tabs in sight up to date, as they are typed in and as their runs end. */
export function followDocuments(): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const refresh = (delay: number) => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const { activeKey, scenarioKey } = useDocuments.getState();
      new Set([activeKey, scenarioKey]).forEach(analyse);
    }, delay);
  };
  useDocuments.subscribe((state, before) => {
    const text = findDocument(state.activeKey, state)?.text;
    if (state.activeKey !== before.activeKey) refresh(0);
    else if (text !== findDocument(before.activeKey, before)?.text) refresh(TYPING_PAUSE_MS);
  });
  useSession.subscribe((session, before) => {
    if (session.filesRevision !== before.filesRevision || session.away !== before.away) refresh(0);
  });

  const learntRuns = new Set<string>();
  const learn = () => {
    for (const { runId } of useDocuments.getState().documents) {
      const run = runId && useRuns.getState().byId[runId];
      if (!run || isActive(run) || learntRuns.has(run.id)) continue;
      learntRuns.add(run.id);
      detailOf(run.id).then(learnFrom, () => learntRuns.delete(run.id));
    }
  };
  learn();
  useRuns.subscribe(learn);
}
