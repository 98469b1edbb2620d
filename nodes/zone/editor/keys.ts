export interface KeyActions {
  isDrawing(): boolean;
  finish(): void;
  cancel(): void;
  undo(): void;
  redo(): void;
}

function actionFor(event: KeyboardEvent, isDrawing: boolean): Exclude<keyof KeyActions, 'isDrawing'> | null {
  const { key, code, ctrlKey, metaKey, shiftKey, target } = event;
  if (ctrlKey || metaKey) {
    // With a Russian layout, only the code says which Latin letter is on the key.
    const letter = /^[a-z]$/i.test(key) ? key.toLowerCase() : code.replace('Key', '').toLowerCase();
    return letter === 'z' && !shiftKey ? 'undo' : letter === 'z' || letter === 'y' ? 'redo' : null;
  }
  if (!isDrawing) return null;
  if (key === 'Escape') return 'cancel';
  const isOnMap = target instanceof Element && target.id === 'geos-zone-map';
  return isOnMap && key === 'Enter' ? 'finish' : isOnMap && key === 'Backspace' ? 'undo' : null;
}

/** Handles the keys for drawing and undo. Undo is of the last change to any zone, whichever field has the focus. */
export function listenForKeys(form: JQuery, actions: KeyActions): void {
  form[0].addEventListener('keydown', (event) => {
    // These fields are not part of a zone, and keep the browser's own undo.
    if ($(event.target ?? []).is('#geos-zone-geojson, #geos-zone-source-filter')) return;
    const action = actionFor(event, actions.isDrawing());
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    actions[action]();
  });
}
