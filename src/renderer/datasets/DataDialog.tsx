import { useEffect, useState } from 'react';
import type { PlotState } from '../../shared/charts/plot';
import { factsOf, signatureOf, type DataReport } from '../../shared/data-report';
import { messageOf } from '../../shared/errors';
import type { PlotView } from '../../shared/view';
import { useTheme, type DataSource } from '../app/preferences';
import { useSession } from '../app/session';
import { openUntitled } from '../documents/open';
import { baseName, folderOf } from '../files/paths';
import { call } from '../host';
import { Plot } from '../results/Plot';
import '../results/results.css';
import { Empty } from '../ui/controls';
import { Modal } from '../ui/Modal';
import { OptionsForm } from './OptionsForm';
import { QUESTIONS, scenarioFor } from './scenario';
import { closeData, keyOf, openData, remember, titleOf, useDataForm } from './store';

/** A model's file may begin with a hundred constants. */
const fieldsFirst = (a: { shape: number[] }, b: typeof a) => b.shape.length - a.shape.length;

interface Answer {
  source?: DataSource;
  report?: DataReport;
  refusal?: string;
}

/** The last report stays in sight while the next is being made. */
function useReport(source: DataSource): Answer {
  const [answer, setAnswer] = useState<Answer>({});
  useEffect(() => {
    const asking = new AbortController();
    const { signal } = asking;
    call('data/inspect', source, { signal }).then(
      (report) => {
        if (signal.aborted) return;
        setAnswer({ source, report });
        if (report.variables.length > 0) remember(source);
      },
      (error) => signal.aborted || setAnswer(({ report }) => ({ source, report, refusal: messageOf(error) })),
    );
    return () => asking.abort();
  }, [source]);
  return answer;
}

function Preview({ plot }: { plot: PlotView }) {
  const [state, setState] = useState<PlotState>({});
  return (
    <Plot
      runId=""
      plot={plot}
      state={state}
      theme={useTheme()}
      titled
      onChange={setState}
      onOpen={() => false}
    />
  );
}

function Paths({ source, isFolder }: { source: DataSource; isFolder: boolean }) {
  const commit = (text: string) => {
    const paths = text
      .split('\n')
      .map((path) => path.trim())
      .filter(Boolean);
    if (paths.length > 0 && keyOf({ paths }) !== keyOf(source)) openData(paths);
  };
  return (
    <div className="data-paths">
      <textarea
        aria-label="Files, folders or patterns, one a line"
        title="Files, folders or patterns such as run/*.nc, one a line"
        rows={Math.min(3, source.paths.length)}
        wrap="off"
        spellCheck={false}
        defaultValue={keyOf(source)}
        onBlur={({ target }) => commit(target.value)}
      />
      <button
        title="Open the folder that holds this, as one series"
        disabled={isFolder}
        onClick={() => openData([folderOf(source.paths[0])])}
      >
        Use its folder
      </button>
    </div>
  );
}

function Form({ source }: { source: DataSource }) {
  const { report, refusal, source: answered } = useReport(source);
  const busy = answered !== source;
  const problem = refusal ?? report?.problem;
  const [asked, setAsked] = useState<string>();
  const questions = QUESTIONS.filter(({ suits }) => !report?.flow || (suits?.(report.flow) ?? true));
  const question = questions.find(({ text }) => text === asked) ?? questions[0];
  const create = () => {
    const text = scenarioFor(source, report!, useSession.getState().scenarios, question);
    const title = baseName(source.paths[0])
      .replace(/\.\w+$/, '')
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .replace(/^-|-$/g, '');
    closeData();
    openUntitled(title || 'data', text);
  };
  return (
    <>
      <Paths
        source={source}
        isFolder={report?.files.some((file) => folderOf(file) === source.paths[0]) ?? false}
      />
      <div className="data-columns" aria-busy={busy}>
        <div className="scroll data-side">
          {problem && (
            <p className="data-note data-problem" role="alert">
              {problem}
            </p>
          )}
          <OptionsForm
            options={source.options}
            report={report}
            problem={problem}
            onChange={(options) => useDataForm.setState({ source: { ...source, options } })}
          />
          {report?.warnings.map((warning) => (
            <p key={warning} className="data-note">
              {warning}
            </p>
          ))}
          {report && report.variables.length > 0 && (
            <ul className="data-variables" aria-label="Variables">
              {report.variables.toSorted(fieldsFirst).map((variable, index) => (
                <li key={index}>{signatureOf(variable)}</li>
              ))}
            </ul>
          )}
        </div>
        <div className="data-side">
          <div className="data-preview">
            {report?.preview && !problem ? (
              <Preview plot={report.preview} />
            ) : (
              <Empty>{busy ? 'Reading…' : 'A preview appears once the data open.'}</Empty>
            )}
          </div>
          <dl className="data-facts">
            {report &&
              factsOf(report).map(([label, text], index) => (
                <div key={index}>
                  <dt>{label}</dt>
                  <dd>{text}</dd>
                </div>
              ))}
          </dl>
        </div>
      </div>
      <footer>
        <span className="spacer" role="status">
          {busy && 'Reading…'}
        </span>
        {report?.kind !== 'tracks' && (
          <label className="choice">
            Question
            <select value={question.text} onChange={({ target }) => setAsked(target.value)}>
              {questions.map(({ text }) => (
                <option key={text}>{text}</option>
              ))}
            </select>
          </label>
        )}
        <button className="primary" disabled={busy || problem !== undefined} onClick={create}>
          Create scenario
        </button>
        <button onClick={closeData}>Close</button>
      </footer>
    </>
  );
}

export function DataDialog({ source }: { source: DataSource }) {
  return (
    <Modal label="Open data" className="data-dialog" onCancel={closeData}>
      <h2 className="clip">{titleOf(source)}</h2>
      <Form key={keyOf(source)} source={source} />
    </Modal>
  );
}
