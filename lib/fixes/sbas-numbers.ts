import { VENDOR_ADDRESS } from '../protocol/address';
import { sbasSatellite } from '../protocol/satellites';
import type { OtherSentence } from '../protocol/sentences';
import type { GSA } from '../protocol/sentences/gsa';
import type { GSV } from '../protocol/sentences/gsv';
import type { Satellite } from './fix';
import type { TimedSentence } from './timed-sentence';

const GALILEO_OFFSET = 100;
const SHARED = { first: 120, last: 136 };
const PADDED_NUMBER = { GSA: /,0(?!00)\d\d,/, GSV: /^(?:(?:[^,]*,){4})+?0(?!00)\d\d,/ };

/**
 * Under the talkers GP and GN, a GeoS means Galileo by the numbers 101 to 136, and a sentence is read so.
 * Other makers mean SBAS by 120 to 136. This watches a stream for signs of a GeoS, and without any corrects its fixes.
 */
export class SbasNumbers {
  private isGeos = false;
  /** The ids that were read from those numbers. */
  private readonly ambiguousIds: string[] = [];

  addUnknown({ raw }: OtherSentence): void {
    this.isGeos ||= raw.startsWith(VENDOR_ADDRESS, 1);
  }

  /** Takes one epoch's sentences. A GeoS always pads, so one search for padding after each new number is enough. */
  addSatellites(sentences: readonly TimedSentence[]): void {
    if (this.isGeos) return;
    const known = this.ambiguousIds.length;
    for (const { type, talker, sentence } of sentences) {
      if (talker === 'GA' || type === 'RQUERY' || type === 'NQUERY') this.isGeos = true;
      else if ((type === 'GSA' || type === 'GSV') && this.hasNewGalileo(sentence)) this.addNumbers(sentence);
    }
    if (this.ambiguousIds.length > known) this.isGeos ||= sentences.some(isPadded);
  }

  /** Changes the satellites in place. */
  correct(satellites: Satellite[]): Satellite[] {
    if (this.isGeos || this.ambiguousIds.length === 0) return satellites;
    for (const satellite of satellites) {
      if (this.ambiguousIds.includes(satellite.id))
        Object.assign(satellite, sbasSatellite(satellite.prn + GALILEO_OFFSET));
    }
    return satellites;
  }

  private hasNewGalileo(sentence: GSA | GSV): boolean {
    if (sentence.talker !== 'GP' && sentence.talker !== 'GN') return false;
    const isNew = (id: string): boolean => id[0] === 'E' && !this.ambiguousIds.includes(id);
    if (sentence.type === 'GSV') return sentence.satellites.some(({ id }) => isNew(id));
    return sentence.system === 'Galileo' || sentence.satellites.some(isNew);
  }

  /** From the text, since 325 is Galileo's E25 as well, and to everybody. */
  private addNumbers(sentence: GSA | GSV): void {
    const fields = sentence.raw.split(/[,*]/);
    const isNumber = (field: string, at: number): boolean =>
      /^\d{3}$/.test(field) && (sentence.type === 'GSA' || at % 4 === 0);
    for (const number of fields.filter(isNumber).map(Number)) {
      if (number <= GALILEO_OFFSET || number > SHARED.last) continue;
      const id = `E${number - GALILEO_OFFSET}`;
      if (number < SHARED.first || (sentence.type === 'GSA' && sentence.system === 'Galileo')) this.isGeos = true;
      else if (!this.ambiguousIds.includes(id)) this.ambiguousIds.push(id);
    }
  }
}

function isPadded({ type, sentence }: TimedSentence): boolean {
  return (type === 'GSA' || type === 'GSV') && PADDED_NUMBER[type].test(sentence.raw);
}
