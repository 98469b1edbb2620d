import type { NameOf } from '../../editor/source-names';
import { t } from '../../editor/red';
import type { SourceList, SourceRow } from '../source-list';
import { icon, notice, redraw } from './parts';
import { countOf, isFault, levelOf, statusOf } from './source-row';

/** Says, in the view of one receiver, that there is a fault which that view does not show. */
export class OtherFaults {
  readonly element = $('<button type="button" class="geos-other-faults">').attr('title', t('sidebar.all.title')).hide();

  constructor(openAll: () => void) {
    this.element.on('click', openAll);
  }

  show({ sources }: SourceList, shownId: string, nameOf: NameOf): void {
    const isUnseen = (row: SourceRow): boolean =>
      isFault(row) && (row.receiverId !== shownId || row.problems.length > 0);
    const worst = sources.find(isUnseen);
    this.element.toggle(worst !== undefined);
    if (!worst) return;
    const more = countOf(sources, (row) => row !== worst && isUnseen(row));
    const [name, isOwn] = [nameOf(worst), worst.receiverId === shownId];
    const words = isOwn
      ? t('sidebar.all.ownFault', { name, status: { key: `status.${worst.problems[0]}` } })
      : t('sidebar.all.otherFault', { name, status: statusOf(worst) });
    const text = more === '0' ? words : t('canvas.andMore', { words, more });
    redraw(this.element, [notice(levelOf(worst), text).append(icon('angle-right'))]);
  }
}
