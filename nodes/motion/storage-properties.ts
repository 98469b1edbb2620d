import { flag, text, whenNew } from '../shared/properties';

/** These properties say where a node keeps its state. With `persist`, `store` only names where to take it over from. */
export const STORAGE_PROPERTIES = {
  persist: whenNew(flag(false), true),
  store: text(),
};
