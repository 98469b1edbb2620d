import { fillSelect } from '../../editor/define-node';
import { RED, t } from '../../editor/red';

interface Stores {
  default: string;
  stores: string[];
}

/** Without `persist`, this offers the context stores of settings.js, and keeps a stored name that is not among them. */
export function prepareStore(persist: JQuery, select: JQuery, stored: string): void {
  const { default: defaultStore, stores } = (RED.settings as unknown as { context: Stores }).context;
  select.empty().append(
    $('<option>')
      .val('')
      .text(t('hint.defaultStore', { name: defaultStore })),
    stores.map((name) => $('<option>').val(name).text(name)),
  );
  fillSelect(select, stored);
  // The editor knows only the names of stores. Node-RED calls its built-in volatile store "memory".
  const showTip = (): void =>
    void $('#geos-store-tip').toggle(String(select.val() || defaultStore).startsWith('memory'));
  const showStore = (): void => void $('#geos-store-rows').toggle(!persist.prop('checked'));
  select.on('change', showTip);
  persist.on('change', showStore);
  showTip();
  showStore();
}
