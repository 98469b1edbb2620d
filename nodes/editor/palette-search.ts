import { say } from './red';

/**
 * Lets the palette's search find a node by other words than its name, in English and in the editor's language. The
 * search has no keywords, but it reads this attribute.
 */
export function addSearchWords(type: string, ownWordsKey?: string): void {
  const keys = ['search.all', ownWordsKey].filter((key) => key !== undefined);
  const words = keys.flatMap((key) => [say({ key }), say({ key }, 'en-US')]);
  $(`[data-palette-type="${type}"]`).attr('data-palette-label', (_, label) => [label, ...words].join(', '));
}
