import { t } from '../../editor/red';
import type { SourceList, SourceRow } from '../source-list';
import { icon, notice, redraw } from './parts';
import { countOf, isFault, levelOf, type NameOf, statusOf } from './source-row';

/** geos-track and geos-zone find these faults, so a receiver's own view does not show them. */
const FOUND_DOWNSTREAM = /^(dragging|positionLost|sourceProblem)/;

/** Says, in the view of one receiver, that there is a fault which that view does not show. */
export class OtherFaults {
  readonly element = $('<button type="button" class="geos-other-faults">').attr('title', t('sidebar.all.title')).hide();

  constructor(openAll: () => void) {
    this.element.on('click', openAll);
  }

  show({ sources }: SourceList, shownId: string, nameOf: NameOf): void {
    const isUnseen = (row: SourceRow): boolean =>
      isFault(row) && (row.receiverId !== shownId || FOUND_DOWNSTREAM.test(row.status ?? ''));
    const worst = sources.find(isUnseen);
    this.element.toggle(worst !== undefined);
    if (!worst) return;
    const more = countOf(sources, (row) => row !== worst && isUnseen(row));
    const key = worst.receiverId === shownId ? 'sidebar.all.ownFault' : 'sidebar.all.otherFault';
    const words = t(key, { name: nameOf(worst), status: statusOf(worst) });
    const text = more === '0' ? words : t('canvas.andMore', { words, more });
    redraw(this.element, [notice(levelOf(worst), text).append(icon('angle-right'))]);
  }
}
