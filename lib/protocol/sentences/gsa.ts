import { type FieldReader, hexValue, letterTable } from '../field-reader';
import { MAX_SATELLITE_NUMBER, type System, SYSTEM_IDS } from '../satellites';
import { type Header, MAX_DOP } from './common';

export interface GSA extends Header<'GSA'> {
  selection: 'auto' | 'manual' | null;
  dimension: 2 | 3 | null;
  satellites: string[];
  pdop: number | null;
  hdop: number | null;
  vdop: number | null;
  system: System | null;
}

const SELECTION = letterTable({ A: 'auto', M: 'manual' });
const FIRST_SATELLITE = 3;
/** In a standard GSA, the PDOP is in this field, after twelve satellite fields. */
const STANDARD_PDOP = 15;

/** Decodes the DOPs and the satellites in use: `$GNGSA,A,3,04,19,30,,,,,,,,,,1.0,0.5,0.8,3*30` */
export function decodeGSA(fields: FieldReader): GSA {
  const pdop = findPdop(fields);
  fields.require(pdop, 'pdop');
  // A fourth DOP (TDOP) may come before the system id (test/cases/odd-streams.json).
  const system = pdop + (fields.hasDecimalPoint(pdop + 3) ? 4 : 3);
  // A GeoS-5 gives QZSS the id 15, and its manual does not say whether that is written `F` or `15`.
  const systemId =
    fields.width(system) === 1 ? hexValue(fields.firstByte(system)) : fields.integer(system, 'system', 0, 99);
  const knownSystem = systemId === null ? undefined : SYSTEM_IDS[systemId];
  const numbering = knownSystem?.numbering ?? fields.numbering;
  const satellites: string[] = [];
  for (let index = FIRST_SATELLITE; index < pdop; index++) {
    const number = fields.integer(index, 'satellites', 0, MAX_SATELLITE_NUMBER);
    // No satellite has the number 0, so it is read as an unused field.
    if (number) satellites.push(numbering.identify(number).id);
  }
  const dimension = fields.integer(2, 'dimension', 0, 9);
  return {
    type: 'GSA',
    talker: fields.talker,
    raw: fields.raw,
    selection: fields.letter(1, 'selection', SELECTION),
    dimension: dimension === 2 || dimension === 3 ? dimension : null,
    satellites,
    pdop: fields.number(pdop, 'pdop', 0, MAX_DOP),
    hdop: fields.number(pdop + 1, 'hdop', 0, MAX_DOP),
    vdop: fields.number(pdop + 2, 'vdop', 0, MAX_DOP),
    system: systemId === null ? null : (knownSystem?.system ?? 'unknown'),
  };
}

/**
 * Returns the index of the PDOP field. A GSA may have more or fewer than twelve satellite fields
 * (test/protocol/odd-sentences.test.js), so the DOPs are recognized by their decimal points.
 */
function findPdop(fields: FieldReader): number {
  const { last } = fields;
  if (fields.hasDecimalPoint(STANDARD_PDOP) && !fields.hasDecimalPoint(STANDARD_PDOP - 1)) return STANDARD_PDOP;
  for (let index = FIRST_SATELLITE; index + 2 <= last; index++) {
    if (fields.hasDecimalPoint(index) && fields.hasDecimalPoint(index + 1) && fields.hasDecimalPoint(index + 2))
      return index;
  }
  // At least one DOP is empty or an integer. If the sentence is longer than the standard, the DOPs are then its last
  // three fields, not counting a system id.
  const mayBeDop = (index: number): boolean => fields.width(index) === 0 || fields.hasDecimalPoint(index);
  const endsInSystemId = last > STANDARD_PDOP + 3 && !mayBeDop(last) && mayBeDop(last - 1);
  // With twelve satellites in use the PDOP is below 10, so a two-digit integer in its field is a thirteenth satellite.
  const isSatellite = (index: number): boolean => fields.width(index) > 1 && !fields.hasDecimalPoint(index);
  const hasThirteen = last > STANDARD_PDOP + 2 && isSatellite(STANDARD_PDOP - 1) && isSatellite(STANDARD_PDOP);
  const isStandard = last <= STANDARD_PDOP + 3 && !fields.hasDecimalPoint(STANDARD_PDOP + 3) && !hasThirteen;
  return isStandard ? STANDARD_PDOP : last - (endsInSystemId ? 3 : 2);
}
