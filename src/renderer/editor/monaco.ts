// The editor with TypeScript alone, and its workers from our own bundle.
import * as monaco from 'monaco-editor/editor';
import 'monaco-editor/features/register.all';
// That list reaches completion only through inline completions, which scripts/lean-monaco.js leaves out.
import 'monaco-editor/editor/contrib/suggest/browser/suggestController';
import 'monaco-editor/languages/definitions/typescript/register';
import EditorWorker from 'monaco-editor/editor/editor.worker?worker';
import * as typescript from 'monaco-editor/languages/features/typescript/register';
import TypeScriptWorker from 'monaco-editor/languages/features/typescript/ts.worker?worker';

/** The type checker takes a core for seconds as it starts, so what the user is waiting to see goes first. */
const WORKER_DELAY_MS = 200;

self.MonacoEnvironment = {
  async getWorker(_, label) {
    await new Promise((resolve) => setTimeout(resolve, WORKER_DELAY_MS));
    return label === 'typescript' ? new TypeScriptWorker() : new EditorWorker();
  },
};

typescript.typescriptDefaults.setCompilerOptions({
  target: typescript.ScriptTarget.ESNext,
  module: typescript.ModuleKind.ESNext,
  moduleResolution: typescript.ModuleResolutionKind.NodeJs,
  lib: ['lib.esnext.d.ts'],
  // Every script is a module, with names of its own and top-level await, even before it imports anything.
  moduleDetection: 3,
  strict: true,
  // Equations are written without annotations, and they run all the same.
  noImplicitAny: false,
  allowJs: true,
  allowNonTsExtensions: true,
  allowImportingTsExtensions: true,
  allowSyntheticDefaultImports: true,
  resolveJsonModule: true,
  noEmit: true,
});
// Suggestions would fade the t of every steady flow, and nag for annotations.
typescript.typescriptDefaults.setDiagnosticsOptions({ noSuggestionDiagnostics: true, onlyVisible: true });

/** Takes the editor's colours from the page's, which must have been set for this theme. */
export function applyTheme(theme: 'light' | 'dark'): void {
  const style = getComputedStyle(document.documentElement);
  // The minifier writes #ffffff as #fff, which the editor refuses.
  const colour = (name: string) =>
    style
      .getPropertyValue(name)
      .trim()
      .replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3');
  monaco.editor.defineTheme(theme, {
    base: theme === 'dark' ? 'vs-dark' : 'vs',
    inherit: true,
    rules: [{ token: 'comment', foreground: colour('--text-muted') }],
    colors: {
      'editor.background': colour('--bg'),
      'editor.lineHighlightBackground': colour('--bg-raised'),
      'editorLineNumber.foreground': colour('--text-muted'),
      'editorLineNumber.activeForeground': colour('--text'),
      'editorWidget.background': colour('--bg-raised'),
      'editorWidget.border': colour('--border'),
    },
  });
  monaco.editor.setTheme(theme);
}

export { monaco, typescript };
