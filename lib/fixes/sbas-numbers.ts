import { sbasSatellite } from '../protocol/satellites';
import type { KnownSentence } from '../protocol/sentences';
import type { GSA } from '../protocol/sentences/gsa';
import type { GSV } from '../protocol/sentences/gsv';
import type { Satellite } from './fix';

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
  private readonly doubtful: string[] = [];

  add(sentence: KnownSentence): void {
    if (this.isGeos) return;
    const { type, talker, raw } = sentence;
    if (talker === 'GA' || type === 'RQUERY' || type === 'NQUERY') this.isGeos = true;
    else if (type !== 'GSA' && type !== 'GSV') return;
    else if (PADDED_NUMBER[type].test(raw)) this.isGeos = true;
    else if ((talker === 'GP' || talker === 'GN') && namesGalileo(sentence)) this.addNumbers(sentence);
  }

  noteVendorSentence(): void {
    this.isGeos = true;
  }

  /** Changes the satellites in place. */
  correct(satellites: Satellite[]): Satellite[] {
    if (this.isGeos || this.doubtful.length === 0) return satellites;
    for (const satellite of satellites) {
      if (this.doubtful.includes(satellite.id)) Object.assign(satellite, sbasSatellite(satellite.prn + GALILEO_OFFSET));
    }
    return satellites;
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
      else if (!this.doubtful.includes(id)) this.doubtful.push(id);
    }
  }
}

function namesGalileo(sentence: GSA | GSV): boolean {
  return sentence.type === 'GSA'
    ? sentence.satellites.some((id) => id[0] === 'E')
    : sentence.satellites.some(({ system }) => system === 'Galileo');
}
