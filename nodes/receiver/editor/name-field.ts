import { DEFAULT_NAME } from '../../../lib/fixes/fix';
import { RED, t } from '../../editor/red';
import { unusedName } from '../../editor/unused-name';

const nameOf = (given: unknown): string => String(given ?? '').trim() || DEFAULT_NAME;

/** Gives a new receiver a free name, and warns of one that is taken. That is no error, as a spare may share a name. */
export function prepareName(id: string, field: JQuery): void {
  const taken: string[] = [];
  RED.nodes.eachConfig((other) => {
    if (other.type === 'geos-receiver' && other.id !== id && !other.d) taken.push(nameOf(other.name));
  });
  if (!RED.nodes.node(id)) field.val(unusedName(DEFAULT_NAME, taken));
  const check = (): void => {
    const name = nameOf(field.val());
    $('#geos-name-taken')
      .text(t('editor.nameTaken', { name, free: unusedName(name.replace(/ \d+$/, ''), taken) }))
      .toggle(taken.includes(name));
  };
  field.on('input', check);
  check();
}
