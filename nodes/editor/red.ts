import type { EditorRED } from 'node-red';
import { plainValues, type Text, type Values } from '../../lib/util/text';
import { CATALOG } from '../shared/catalog';

export interface MenuOption {
  label: JQuery | string;
  value?: string;
}

interface Tab {
  id: string;
  label: string;
}

/** Describes the editor's API, including the parts that are missing or out of date in its published types. */
type Editor = Omit<EditorRED, 'clipboard' | 'editor' | 'nodes' | 'popover' | 'tabs' | 'view' | '_'> & {
  _(key: string, values?: object): string;
  i18n: { lang(): string };
  editor: EditorRED['editor'] & { validateNode(node: object): void };
  clipboard: { copyText(text: string, near: JQuery, noticeKey: string): void };
  nodes: {
    registerType(type: string, definition: object): void;
    node(id: string): { name?: string; users?: { z: string }[] } | null | undefined;
    eachConfig(visit: (node: { id: string; type: string; name?: string; z?: string; d?: boolean }) => void): void;
    filterLinks<Node extends { id: string }>(filter: { target: Node }): { source: Node }[];
    workspace(id: string): { label: string } | undefined;
  };
  popover: {
    tooltip(target: JQuery, text: string): void;
    menu(options: { options: MenuOption[]; width?: number; maxHeight?: number; onselect(option: MenuOption): void }): {
      show(options: { target: JQuery }): void;
    };
  };
  tabs: { create(options: { id: string; onchange(tab: Tab): void }): { addTab(tab: Tab): void; resize(): void } };
  view: EditorRED['view'] & { redrawStatus(node: object): void };
};

export const RED = (window as unknown as { RED: Editor }).RED;

/** Translates a text into the editor's language, or into `lng` if that is given. */
export function say(text: Text, lng?: 'en-US'): string {
  return RED._(`${CATALOG}:${text.key}`, { ...plainValues(text, (inner) => say(inner, lng)), lng });
}

export function t(key: string, values?: Values): string {
  return say({ key, values });
}

/** Returns the catalog's word for a value, or the value itself if the catalog has none, as with `GPS` or `10`. */
export function named(group: string, value: string | number | boolean): string {
  const key = `${group}.${String(value).replaceAll('.', '_')}`;
  return RED._(`${CATALOG}:${key}`, { defaultValue: '' }).replace(key, '') || String(value);
}
