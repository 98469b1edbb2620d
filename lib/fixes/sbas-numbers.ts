import { VENDOR_ADDRESS } from '../protocol/address';
import { sbasSatellite } from '../protocol/satellites';
import type { OtherSentence } from '../protocol/sentences';
import type { GSA } from '../protocol/sentences/gsa';
import type { GSV } from '../protocol/sentences/gsv';
import type { Satellite } from './fix';
import type { TimedSentence } from './timed-sentence';

const GALILEO_OFFSET = 100;
const AMBIGUOUS = { first: 120, last: 136 };
/**
 * A GeoS pads satellite numbers to three digits. To save time, only this many sentences after a new id are searched.
 */
const MAX_SEARCHES = 64;
const PADDED_NUMBER = { GSA: /,0(?!00)\d\d,/, GSV: /^(?:(?:[^,]*,){4})+?0(?!00)\d\d,/ };

/**
 * Resolves the satellite numbers 120 to 136 under the talkers GP and GN. A GeoS uses 101 to 136 for Galileo, and
 * sentences are decoded that way. Other makers use 120 to 136 for SBAS (the Pharos 360 log). This looks for signs of a
 * GeoS in the stream, and until it finds one, it changes those satellites to SBAS in each fix.
 */
export class SbasNumbers {
  /** The signs are a GeoS vendor sentence, a padded number, or an unambiguous Galileo satellite. */
  private mayBeGeos = false;
  private searched = 0;
  /** The Galileo ids that were decoded from the ambiguous numbers. */
  private readonly ambiguousIds: string[] = [];

  addUnknown({ raw }: OtherSentence): void {
    this.mayBeGeos ||= raw.startsWith(VENDOR_ADDRESS, 1);
  }

  addSatellites(sentences: readonly TimedSentence[]): void {
    for (const { type, talker, sentence } of sentences) {
      if (this.mayBeGeos) return;
      if (talker === 'GA' || type === 'RQUERY' || type === 'NQUERY') this.mayBeGeos = true;
      if (type !== 'GSA' && type !== 'GSV') continue;
      if (this.hasNewGalileo(sentence)) this.addNumbers(sentence);
      if (this.searched++ < MAX_SEARCHES && PADDED_NUMBER[type].test(sentence.raw)) this.mayBeGeos = true;
    }
  }

  /** Changes the satellites in place. */
  correct(satellites: Satellite[]): Satellite[] {
    if (this.mayBeGeos || this.ambiguousIds.length === 0) return satellites;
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

  /** The numbers are read from the raw text, because the unambiguous 325 decodes to the same id as 125. */
  private addNumbers(sentence: GSA | GSV): void {
    const fields = sentence.raw.split(/[,*]/);
    // In a GSV, every fourth field is a satellite number.
    const isNumber = (field: string, at: number): boolean =>
      /^\d{3}$/.test(field) && (sentence.type === 'GSA' || at % 4 === 0);
    for (const number of fields.filter(isNumber).map(Number)) {
      if (number <= GALILEO_OFFSET || number > AMBIGUOUS.last) continue;
      const id = `E${number - GALILEO_OFFSET}`;
      if (number < AMBIGUOUS.first || (sentence.type === 'GSA' && sentence.system === 'Galileo')) this.mayBeGeos = true;
      else if (!this.ambiguousIds.includes(id)) {
        this.ambiguousIds.push(id);
        this.searched = 0;
      }
    }
  }
}
