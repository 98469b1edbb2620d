/** Returns the 32-bit FNV-1a hash of a text, in base 36. Stored zone keys contain it, so it must not change. */
export function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}
