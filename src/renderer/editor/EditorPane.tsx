import { memo } from 'react';
import { execute } from '../commands/commands';
import { reload } from '../documents/disk';
import { activeDocument, isStoredModule, useDocuments, type Document } from '../documents/store';
import { Controls } from '../params/Controls';
import { moment } from '../runs/describe';
import { useRuns } from '../runs/store';
import { deferred } from '../ui/deferred';
import { report } from '../ui/dialogs';
import { ErrorBoundary } from '../ui/ErrorBoundary';
import './editor.css';

export const DeferredEditor = deferred(
  async () => (await import('./Editor')).default,
  ({ document }) => <pre className="editor editor-loading">{document.text}</pre>,
);

/** A slider changes its document at every move, which is nothing to the editor. */
const Editor = memo(
  ({ document }: { document: Document }) => <DeferredEditor document={document} />,
  ({ document: before }, { document: now }) =>
    (Object.keys({ ...before, ...now }) as (keyof Document)[]).every(
      (part) => part === 'params' || before[part] === now[part],
    ),
);

function Note({ document }: { document: Document }) {
  const { conflict, storedRun, imports } = document;
  const created = useRuns((state) => storedRun && state.byId[storedRun.id]?.created);
  if (conflict) {
    return (
      <div className="banner warning" role="alert">
        <span className="spacer">
          {conflict === 'changed' ? 'This file has changed on disk.' : 'This file can no longer be read.'}
        </span>
        {conflict === 'changed' && (
          <button className="link" onClick={() => reload(document).catch(report)}>
            Load the new version
          </button>
        )}
        <button className="link" onClick={() => execute('save')}>
          Save mine
        </button>
      </div>
    );
  }
  return (
    storedRun && (
      <div className="banner muted">
        A {isStoredModule(document) && 'read-only '}copy from the history{created && `, ${moment(created)}`}.
        {!isStoredModule(document) &&
          Object.keys(imports).length > 0 &&
          ' It imports the modules stored with that run.'}
      </div>
    )
  );
}

export function EditorPane() {
  const document = useDocuments(activeDocument);
  if (!document) return null;
  return (
    <section className="pane" aria-label="Editor">
      <Note document={document} />
      <div className="fill">
        <ErrorBoundary what="The editor">
          <Editor document={document} />
        </ErrorBoundary>
      </div>
      <Controls />
    </section>
  );
}
