import type { Mountpoint } from '../../../lib/corrections/mountpoint';
import type { Text } from '../../../lib/util/text';
import { RED, say, t } from '../../editor/red';

type Field = (name: string) => JQuery;

/** What Node-RED's list of config nodes holds for "none". */
const NO_CONFIG = '_ADD_';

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

/** The magnifier beside the mountpoint, and the list that it fills. */
export function prepareMountpointList(id: string, field: Field): void {
  const [button, note, list] = [$('#geos-find-mountpoints'), $('#geos-mountpoints-note'), $('#geos-mountpoints')];
  const sendPosition = field('sendPosition');
  const entered = (name: string): string => String(field(name).val() ?? '').replace(NO_CONFIG, '');
  let mountpoints: Mountpoint[] = [];
  let hasNewPassword = false;
  let isTickOurs = false;

  const ask = (): JQuery.jqXHR<Mountpoint[]> => {
    // What was stored belongs to the host that it was stored with, which the server sees to.
    const names = ['host', 'port', 'tls', 'receiver', ...(hasNewPassword ? ['user', 'password'] : [])];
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
    void ask()
      .done((found) => show(found, summary(found)))
      .fail((answer) => show([], explain(answer)))
      .always(() => button.prop('disabled', false));
  });
  field('password').on('input', () => (hasNewPassword = true));
  list.on('change', () => field('mountpoint').val(String(list.val())).trigger('change'));

  // Looking through the list must not leave a tick behind that sends the position to a stream with no use for it.
  sendPosition.on('click', () => void (isTickOurs = false));
  field('mountpoint').on('change', () => {
    const chosen = mountpoints.find(({ name }) => name === entered('mountpoint'));
    if (!chosen || (sendPosition.prop('checked') && !isTickOurs)) return;
    isTickOurs = chosen.needsPosition;
    sendPosition.prop('checked', isTickOurs).trigger('change');
  });
}
