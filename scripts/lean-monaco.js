/**
 * Monaco's contributions that could do nothing here: TypeScript provides nothing to them, or they belong to an option
 * that is off. Each would still be parsed, registered and started with every editor.
 */
const IDLE_CONTRIBUTIONS = [
  'codelens',
  'floatingMenu',
  'gpu',
  'inlayHints',
  'inlineCompletions',
  'linkedEditing',
  'placeholderText',
  'semanticTokens',
];

/** Leaves those out. Importing features one by one would not do, since the TypeScript mode imports them all again. */
export function leanMonaco() {
  const isIdle = new RegExp(`/contrib/(${IDLE_CONTRIBUTIONS.join('|')})/`);
  const isList = /monaco-editor.esm.vs.(features.register\.all|internal.common.workers)\.js$/;
  const nothing = '\0nothing';
  return {
    name: 'lean-monaco',
    enforce: 'pre',
    resolveId: {
      filter: { id: isIdle },
      handler: (_, importer) => (isList.test(importer) ? nothing : null),
    },
    load: { filter: { id: /^\0nothing$/ }, handler: () => '' },
    // This marker is only compared by identity. Under a debugger, V8 parses the whole bundle again to give it a stack.
    transform: {
      filter: { id: /monaco-editor.*contextkey\.js$/ },
      handler: (code) => ({ code: code.replace('_parseError = new Error()', '_parseError = {}'), map: null }),
    },
  };
}
