import type { Mountpoint } from '../../../lib/corrections/mountpoint';
import type { Text } from '../../../lib/util/text';
import { RED, say, t } from '../../editor/red';

type Field = (name: string) => JQuery;

/** Node-RED's list of config nodes uses this value for "none". */
const NO_CONFIG = '_ADD_';
/** Node-RED fills a password field with this in place of the stored password. */
const DEPLOYED_PASSWORD = '__PWRD__';

function describe({ name, distance, format, place, needsPosition }: Mountpoint): string {
  const kilometres = distance !== null && t('unit.kilometres', { value: Math.round(distance / 1000) });
  const parts = [name, kilometres, format, needsPosition && t('corrections.list.needsPosition'), place];
  return parts.filter(Boolean).join(' · ');
}

function summary(mountpoints: Mountpoint[]): string {
  if (mountpoints.length === 0) return t('corrections.list.empty');
  const values = { total: mountpoints.length };
  return t(mountpoints[0].distance === null ? 'corrections.list.unsorted' : 'corrections.list.nearest', values);
}

function explain({ status, responseJSON }: JQuery.jqXHR): string {
  const { text } = (responseJSON ?? {}) as { text?: Text };
  if (text) return say(text);
  return t(status === 401 ? 'corrections.list.forbidden' : 'corrections.list.failed');
}

/** Sets up the search button beside the mountpoint field, and the list that it fills. */
export function prepareMountpointList(id: string, field: Field): void {
  const [button, note, list] = [$('#geos-find-mountpoints'), $('#geos-mountpoints-note'), $('#geos-mountpoints')];
  const sendPosition = field('sendPosition');
  const entered = (name: string): string => String(field(name).val() ?? '').replace(NO_CONFIG, '');
  let mountpoints: Mountpoint[] = [];
  let isAutoTicked = false;

  const fetchMountpoints = (): JQuery.jqXHR<Mountpoint[]> => {
    // The dialog does not know a deployed password. The server uses that only for the caster it belongs to.
    const names = [
      'host',
      'port',
      'tls',
      'receiver',
      'user',
      ...(entered('password') === DEPLOYED_PASSWORD ? [] : ['password']),
    ];
    const body = { id, ...Object.fromEntries(names.map((name) => [name, entered(name)])) };
    return $.ajax('geos/mountpoints', { method: 'POST', contentType: 'application/json', data: JSON.stringify(body) });
  };

  const show = (found: Mountpoint[], remark: string): void => {
    mountpoints = found;
    note.text(remark);
    list.empty().append(found.map((mountpoint) => new Option(describe(mountpoint), mountpoint.name)));
    list.val(entered('mountpoint')).toggle(found.length > 0);
  };

  const title = t('corrections.list.show');
  RED.popover.tooltip(button.attr('aria-label', title), title);
  button.on('click', () => {
    button.prop('disabled', true);
    show([], t('corrections.list.asking'));
    void fetchMountpoints()
      .done((found) => show(found, summary(found)))
      .fail((answer) => show([], explain(answer)))
      .always(() => button.prop('disabled', false));
  });
  list.on('change', () => field('mountpoint').val(String(list.val())).trigger('change'));

  // The box is ticked automatically for a mountpoint that needs the position. That tick is removed again when another
  // mountpoint is chosen, so that the position is not sent needlessly. A tick by the user stays.
  sendPosition.on('click', () => void (isAutoTicked = false));
  field('mountpoint').on('change', () => {
    const chosen = mountpoints.find(({ name }) => name === entered('mountpoint'));
    if (!chosen || (sendPosition.prop('checked') && !isAutoTicked)) return;
    isAutoTicked = chosen.needsPosition;
    sendPosition.prop('checked', isAutoTicked).trigger('change');
  });
}
