import { useEffect, useLayoutEffect, useRef, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { useTheme } from '../app/preferences';
import { findDocument, isStoredModule, locationOf, useDocuments, type Document } from '../documents/store';
import { useShownRun } from '../runs/store';
import { disposeClosed, entryOf, markRunError, provideImports } from './models';
import { applyTheme, monaco } from './monaco';

const OPTIONS: monaco.editor.IStandaloneEditorConstructionOptions = {
  model: null,
  ariaLabel: 'Script',
  automaticLayout: true,
  // Hovers and suggestions may then reach over the neighbouring panes.
  fixedOverflowWidgets: true,
  fontSize: 12,
  lineHeight: 19,
  tabSize: 2,
  wordWrap: 'on',
  // By default a line may break at a decimal point.
  wordWrapBreakAfterCharacters: ' \t,;',
  wordWrapBreakBeforeCharacters: '',
  wrappingIndent: 'indent',
  minimap: { enabled: false },
  stickyScroll: { enabled: false },
  hover: { above: false },
  // Greek letters are at home in equations.
  unicodeHighlight: { ambiguousCharacters: false },
  lineNumbersMinChars: 4,
  folding: false,
  lineDecorationsWidth: 14,
  padding: { top: 8, bottom: 8 },
  scrollBeyondLastLine: false,
  overviewRulerBorder: false,
  hideCursorInOverviewRuler: true,
  scrollbar: { verticalScrollbarSize: 10, useShadows: false },
  wordBasedSuggestions: 'off',
};

export default function Editor({ document }: { document: Document }) {
  const container = useRef<HTMLDivElement>(null);
  const [editor, setEditor] = useState<monaco.editor.IStandaloneCodeEditor>();
  const theme = useTheme();
  const { detail } = useShownRun();
  const reveal = useDocuments((state) => state.reveal);
  const openKeys = useDocuments(useShallow((state) => state.documents.map(({ key }) => key)));
  const { key, imports, text } = document;
  const location = locationOf(document);

  useLayoutEffect(() => applyTheme(theme), [theme]);
  useEffect(() => provideImports(key, location, imports), [key, location, imports]);
  useEffect(() => disposeClosed(openKeys), [openKeys]);

  useLayoutEffect(() => {
    const fontFamily = getComputedStyle(container.current!).getPropertyValue('--font-mono');
    const created = monaco.editor.create(container.current!, { ...OPTIONS, fontFamily });
    setEditor(created);
    return () => created.dispose();
  }, []);

  const readOnly = isStoredModule(document);
  useEffect(() => editor?.updateOptions({ readOnly }), [editor, readOnly]);

  // These read the store afresh: a key press may have changed the text since this render.
  useLayoutEffect(() => {
    const current = findDocument(key);
    if (!editor || !current) return;
    const entry = entryOf(current);
    const hadFocus = editor.hasTextFocus();
    editor.setModel(entry.model);
    editor.restoreViewState(entry.viewState ?? null);
    if (hadFocus) editor.focus();
    // Or else the first frame would show an empty editor.
    editor.render();
    const keep = () => (entry.viewState = editor.saveViewState());
    const listeners = [editor.onDidChangeCursorSelection(keep), editor.onDidScrollChange(keep)];
    return () => listeners.forEach((listener) => listener.dispose());
  }, [editor, key, location]);

  useEffect(() => {
    const current = findDocument(key);
    const line = editor && current && markRunError(current, detail);
    if (line) editor.revealLineInCenterIfOutsideViewport(line);
  }, [editor, key, text, location, detail]);

  useEffect(() => {
    if (!editor || reveal?.key !== key) return;
    if (reveal.line) {
      editor.setPosition({ lineNumber: reveal.line, column: reveal.column ?? 1 });
      editor.revealLineInCenterIfOutsideViewport(reveal.line);
    }
    editor.focus();
    useDocuments.setState({ reveal: undefined });
  }, [editor, key, reveal]);

  return <div ref={container} className="editor" />;
}
