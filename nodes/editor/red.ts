import type { EditorRED } from 'node-red';
import { plainValues, type Text, type Values } from '../../lib/text';

export interface MenuOption {
  label: JQuery | string;
  value?: string;
}

interface Tab {
  id: string;
  label: string;
}

/** The editor's API, with the parts that its published types lack or have out of date. */
type Editor = Omit<EditorRED, 'clipboard' | 'nodes' | 'popover' | 'tabs' | '_'> & {
  _(key: string, values?: object): string;
  clipboard: { copyText(text: string, near: JQuery, noticeKey: string): void };
  nodes: {
    registerType(type: string, definition: object): void;
    node(id: string): { name?: string } | null | undefined;
  };
  popover: {
    tooltip(target: JQuery, text: string): void;
    menu(options: { options: MenuOption[]; width?: number; maxHeight?: number; onselect(option: MenuOption): void }): {
      show(options: { target: JQuery }): void;
    };
  };
  tabs: { create(options: { id: string; onchange(tab: Tab): void }): { addTab(tab: Tab): void; resize(): void } };
};

export const RED = (window as unknown as { RED: Editor }).RED;

const CATALOG = 'node-red-contrib-geos/geos';

export function say(text: Text): string {
  return RED._(`${CATALOG}:${text.key}`, plainValues(text, say));
}

export function t(key: string, values?: Values): string {
  return say({ key, values });
}

/** The catalog's word for a value, or the value itself where it needs none, as with `GPS` or `10`. */
export function named(group: string, value: string | number | boolean): string {
  const key = `${group}.${String(value).replaceAll('.', '_')}`;
  return RED._(`${CATALOG}:${key}`, { defaultValue: '' }).replace(key, '') || String(value);
}
