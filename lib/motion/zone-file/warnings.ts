// Collects what was skipped or changed in a zone file, and writes it as one text of bounded length.
import type { Text } from '../../util/text';

const TEXTS = {
  marker: 'zoneFile.markers',
  line: 'zoneFile.lines',
  noGeometry: 'zoneFile.noGeometry',
  part: 'zoneFile.parts',
  emptyRow: 'zoneFile.emptyRows',
  renamed: 'zoneFile.renamed',
  decimalPoint: 'zoneFile.decimalPoint',
  otherCrs: 'zoneFile.otherCrs',
};
const MAX_LISTED = 5;
const MAX_LABEL_LENGTH = 60;

export type WarningKind = keyof typeof TEXTS;
/** A label is an entry's name or, if it has none, its position in the file, counted from 1. */
export type Label = string | number;

function labelText(label: Label): Text {
  if (typeof label === 'number') return { key: 'zoneFile.numbered', values: { number: label } };
  const name = label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH)}…` : label;
  return { key: 'zoneFile.named', values: { name } };
}

function join(key: string, texts: Text[]): Text {
  return texts.reduce((first, second) => ({ key, values: { first, second } }));
}

/** Lists the first few labels, and counts the others. There must be at least one. */
export function listText(labels: Label[]): Text {
  const list = join('zoneFile.list', labels.slice(0, MAX_LISTED).map(labelText));
  const more = labels.length - MAX_LISTED;
  return more > 0 ? { key: 'zoneFile.andMore', values: { list, more } } : list;
}

export class Warnings {
  private readonly labels = new Map<WarningKind, Label[]>();

  add(kind: WarningKind, label: Label): void {
    const labels = this.labels.get(kind);
    if (!labels) this.labels.set(kind, [label]);
    // PostGIS repeats the CRS in every geometry.
    else if (kind !== 'otherCrs' || labels.at(-1) !== label) labels.push(label);
  }

  /** Returns one sentence for each kind of warning, or `null` if there is none. */
  toText(): Text | null {
    const sentences = [...this.labels].map(([kind, labels]) => ({
      key: TEXTS[kind],
      values: { list: listText(labels) },
    }));
    return sentences.length > 0 ? join('zoneFile.sentences', sentences) : null;
  }
}
