import './app/opening';
import './theme.css';
import './ui/ui.css';
import { createRoot } from 'react-dom/client';
import { App } from './app/App';
import { connect } from './app/connection';
import { currentTheme, onTheme } from './app/preferences';
import { listenForShortcuts } from './commands/shortcuts';
import { ErrorBoundary } from './ui/ErrorBoundary';

function applyTheme() {
  document.documentElement.dataset.theme = currentTheme();
}

// A font that came after the workbench would have it laid out twice.
for (const face of document.fonts) if (face.family === 'Inter') face.load().catch(() => {});
applyTheme();
onTheme(applyTheme);
listenForShortcuts();
void connect();

createRoot(document.getElementById('root')!).render(
  <ErrorBoundary what="The window">
    <App />
  </ErrorBoundary>,
);
