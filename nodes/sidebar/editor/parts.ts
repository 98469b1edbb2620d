import { named, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';

export type Level = 'good' | 'warning' | 'error' | 'idle';
export type Content = JQuery | SVGElement;
export type Row = [name: string, value: string | number | null];

/** A panel is one part of the sidebar. Its `show` is called with each new snapshot. */
export interface Panel {
  element: JQuery;
  show(snapshot: Snapshot): void;
}

export const ICONS: Record<Level, string> = {
  good: 'check-circle',
  warning: 'exclamation-triangle',
  error: 'times-circle',
  idle: 'hourglass-half',
};

export function icon(name: string): JQuery {
  return $(`<i class="fa fa-${name}" aria-hidden="true">`);
}

export function note(text: string): JQuery {
  return $('<p class="geos-note">').text(text);
}

export function heading(key: string): JQuery {
  return $('<h5>').text(t(key));
}

/** Builds a message whose icon also shows its level, for users who cannot tell the colours apart. */
export function notice(level: Level, text: string): JQuery {
  return $(`<p class="geos-notice geos-${level}">`).append(icon(ICONS[level]), $('<span>').text(text));
}

export function button(text: string, onClick: () => void): JQuery {
  return $('<button type="button" class="geos-button">').append($('<span>').text(text)).on('click', onClick);
}

/** Builds a button that shows only an icon. Its title is also its name for screen readers. */
export function iconButton(name: string, title: string, onClick: () => void): JQuery {
  return button('', onClick).empty().append(icon(name)).attr({ title, 'aria-label': title });
}

/** Builds a table, and omits the rows that have no value. */
export function table(rows: Row[]): JQuery {
  const known = rows.filter(([, value]) => value !== null);
  const cells = known.map(([name, value]) => $('<tr>').append($('<td>').text(name), $('<td>').text(value ?? '')));
  return $('<table class="geos-table">').append(cells);
}

export function formatValue(value: string | number | boolean | null): string | null {
  if (typeof value === 'boolean') return t(value ? 'sidebar.yes' : 'sidebar.no');
  return value === null ? null : named('value', value);
}

export function inUnit(unit: string, value: number | null, decimals: number): string | null {
  return value === null ? null : t(`unit.${unit}`, { value: value.toFixed(decimals) });
}

/** Formats a distance, with more decimals for a smaller one. */
export function inMetres(metres: number): string {
  return t('unit.metres', { value: metres.toFixed(metres < 1 ? 2 : metres < 10 ? 1 : 0) });
}

/** Replaces the content only if it has changed, so that the user's text selection survives. */
export function redraw(element: JQuery, content: Content[]): void {
  const fresh = $('<div>').append(...content);
  if (fresh.html() !== element.html()) element.empty().append(fresh.contents());
}

/** Builds a stateless panel from a render function. */
export function statelessPanel(draw: (snapshot: Snapshot) => Content[]): Panel {
  const element = $('<div>');
  return { element, show: (snapshot) => redraw(element, draw(snapshot)) };
}

export function combinePanels(...panels: Panel[]): Panel {
  return {
    element: $('<div>').append(panels.map(({ element }) => element)),
    show: (snapshot) => panels.forEach((panel) => panel.show(snapshot)),
  };
}

/** Gives access to a user preference in the browser's local storage. */
export function preference(name: string): { get(): string | null; set(value: string): void } {
  const key = `geos-sidebar-${name}`;
  return { get: () => localStorage.getItem(key), set: (value) => localStorage.setItem(key, value) };
}
