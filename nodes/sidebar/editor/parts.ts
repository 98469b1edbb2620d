import { named, t } from '../../editor/red';
import type { Snapshot } from '../snapshot';

export type Level = 'good' | 'warning' | 'error' | 'idle';
export type Content = JQuery | SVGElement;
export type Row = [name: string, value: string | number | null];

/** One part of the sidebar, which is shown each snapshot in turn. */
export interface Panel {
  element: JQuery;
  show(snapshot: Snapshot): void;
}

const ICONS: Record<Level, string> = {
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

/** The icon tells the level too, so that colour is never the only sign. */
export function notice(level: Level, text: string): JQuery {
  return $(`<p class="geos-notice geos-${level}">`).append(icon(ICONS[level]), $('<span>').text(text));
}

export function button(text: string, onClick: () => void): JQuery {
  return $('<button type="button" class="geos-button">').append($('<span>').text(text)).on('click', onClick);
}

/** Rows with no value are left out. */
export function table(rows: Row[]): JQuery {
  const known = rows.filter(([, value]) => value !== null);
  const cells = known.map(([name, value]) => $('<tr>').append($('<td>').text(name), $('<td>').text(value ?? '')));
  return $('<table class="geos-table">').append(cells);
}

export function inWords(value: string | number | boolean | null): string | null {
  if (typeof value === 'boolean') return t(value ? 'sidebar.yes' : 'sidebar.no');
  return value === null ? null : named('value', value);
}

export function inUnit(unit: string, value: number | null, decimals: number): string | null {
  return value === null ? null : t(`unit.${unit}`, { value: value.toFixed(decimals) });
}

/** With as many decimals as mean something, from centimetres up. */
export function inMetres(metres: number): string {
  return t('unit.metres', { value: metres.toFixed(metres < 1 ? 2 : metres < 10 ? 1 : 0) });
}

/** Leaves the element alone when nothing has changed, so that its text can be selected. */
export function redraw(element: JQuery, content: Content[]): void {
  const fresh = $('<div>').append(...content);
  if (fresh.html() !== element.html()) element.empty().append(fresh.contents());
}

/** A panel with no state of its own. */
export function drawn(draw: (snapshot: Snapshot) => Content[]): Panel {
  const element = $('<div>');
  return { element, show: (snapshot) => redraw(element, draw(snapshot)) };
}

export function together(...panels: Panel[]): Panel {
  return {
    element: $('<div>').append(panels.map(({ element }) => element)),
    show: (snapshot) => panels.forEach((panel) => panel.show(snapshot)),
  };
}

/** A choice of the user's that this browser keeps. */
export function preference(name: string): { get(): string | null; set(value: string): void } {
  const key = `geos-sidebar-${name}`;
  return { get: () => localStorage.getItem(key), set: (value) => localStorage.setItem(key, value) };
}
