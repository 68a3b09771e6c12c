import type { MenuCommand } from '../../shared/api';
import { messageOf } from '../../shared/errors';
import type { Imported } from '../../shared/history';
import { runMenuCommand } from '../commands/shortcuts';
import { analyse, followDocuments } from '../documents/analysis';
import { syncWithDisk } from '../documents/disk';
import { scenarioDocument } from '../documents/store';
import { DeferredEditor } from '../editor/EditorPane';
import { showImported } from '../history/transfer';
import { call, HostError } from '../host';
import { loadFont } from '../results/canvas';
import { ResultViews } from '../runs/RunPlots';
import { detailOf, receiveChanges, reloadRuns, remember } from '../runs/store';
import { fetchResult } from '../runs/useResult';
import { report } from '../ui/dialogs';
import { opening } from './opening';
import { keepSaved, restore } from './persistence';
import { filesChanged, useSession } from './session';

const RETRY_MS = 1000;

function explain(error: unknown): string {
  const status = error instanceof HostError ? error.status : -1;
  if (status === 0) return 'The host is not answering. Your edits are kept, and the window will reconnect.';
  if (status === 401 || status === 403) {
    return 'The host has a new access token. Open the address that "separatrix serve" printed.';
  }
  return messageOf(error);
}

/** The desktop's menus send commands, and the desktop imports a bundle that the system opens with it. */
function obey(command: MenuCommand | { imported: Imported }): void {
  if (typeof command === 'string') runMenuCommand(command);
  else showImported(command.imported).catch(report);
}

/**
 * Gathers the restored tab's controls and run, so that the workbench is drawn once and not once for each answer.
 * What is large is only sent for: the result, and the code of the plots and the editor.
 */
async function prepareTab(): Promise<void> {
  const document = scenarioDocument();
  if (!document) return;
  const showRun = async (id: string) => {
    const detail = await detailOf(id);
    remember([detail]);
    fetchResult(detail);
  };
  const answers = [document.runId && showRun(document.runId), analyse(document.key)];
  if (document.runId) void Promise.all([ResultViews.load(), loadFont()]);
  void DeferredEditor.load();
  // A pane that lacks its part asks again, and says what is wrong.
  await Promise.allSettled(answers);
}

/** Restores the last session, and gives the changes from which to follow the host. */
async function begin() {
  const { changes, about, state, examples, fault } = await opening();
  if (fault) report(fault);
  useSession.setState({ ...about, examples });
  await restore(state);
  await prepareTab();
  useSession.setState({ ready: true, away: undefined });
  followDocuments();
  keepSaved();
  addEventListener('focus', () => {
    if (useSession.getState().away) return;
    filesChanged();
    void syncWithDisk();
  });
  return changes;
}

/** Restores the last session, and then follows the host's changes for as long as the page lives. */
export async function connect(): Promise<never> {
  let cursor: number | undefined;
  for (;;) {
    try {
      const { ready } = useSession.getState();
      const changes = await (ready ? call('changes', { cursor }) : begin());
      if (ready && cursor === undefined) {
        // What happened before this cursor will not be told, so it is read afresh.
        await reloadRuns();
        useSession.setState(({ connections }) => ({ away: undefined, connections: connections + 1 }));
      }
      cursor = changes.cursor;
      receiveChanges(changes.runs);
      if (changes.stale) await reloadRuns();
      changes.commands.forEach(obey);
    } catch (error) {
      cursor = undefined;
      useSession.setState({ away: explain(error) });
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
