import { type FieldReader, hexValue, letters } from '../field-reader';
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

const SELECTION = letters({ A: 'auto', M: 'manual' });

/** `$GNGSA,A,3,04,19,30,,,,,,,,,,1.0,0.5,0.8,3*30` */
export function decodeGSA(fields: FieldReader): GSA {
  fields.require(15, 'pdop');
  const systemId = fields.width(18) === 1 ? hexValue(fields.initial(18)) : fields.integer(18, 'system', 0, 99);
  const named = systemId === null ? undefined : SYSTEM_IDS[systemId];
  const numbering = named?.numbering ?? fields.numbering;
  const satellites: string[] = [];
  for (let index = 3; index <= 14; index++) {
    const number = fields.integer(index, 'satellites', 0, MAX_SATELLITE_NUMBER);
    // Some receivers fill unused places with 0.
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
    pdop: fields.number(15, 'pdop', 0, MAX_DOP),
    hdop: fields.number(16, 'hdop', 0, MAX_DOP),
    vdop: fields.number(17, 'vdop', 0, MAX_DOP),
    system: systemId === null ? null : (named?.system ?? 'unknown'),
  };
}
