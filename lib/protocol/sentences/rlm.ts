import type { FieldReader } from '../field-reader';
import type { Header } from './common';

type Service = 'acknowledgement' | 'command' | 'message' | 'test' | 'reserved';

export interface RLM extends Header<'RLM'> {
  beacon: string;
  timeOfDay: string | null;
  code: number;
  service: Service;
  body: string;
  long: boolean;
  parityOk: boolean;
  acknowledged: boolean;
}

const SERVICES: Partial<Record<number, Service>> = { 1: 'acknowledgement', 2: 'command', 3: 'message', 15: 'test' };

/**
 * Decodes a Galileo return link message, which answers a distress beacon: `$GPRLM,2DDB2DE67F3FDFF,101458.00,1,8001*6E`
 */
export function decodeRLM(fields: FieldReader): RLM {
  const beacon = fields.hex(1, 'beacon', 15);
  const timeOfDay = fields.time(2, 'timeOfDay');
  const codeDigit = fields.hex(3, 'code', 1);
  const long = fields.width(4) === 24;
  const body = fields.hex(4, 'body', long ? 24 : 4);
  const code = parseInt(codeDigit, 16);
  return {
    type: 'RLM',
    talker: fields.talker,
    raw: fields.raw,
    beacon,
    timeOfDay,
    code,
    service: SERVICES[code] ?? 'reserved',
    body,
    long,
    // The Galileo ICD requires even parity. An error is only flagged, because the GeoS-5 manual's example has one.
    parityOk: hasEvenParity(beacon + codeDigit + body),
    // In the ICD, a short message with code 1 whose body starts with the bits 10 acknowledges a distress alert.
    acknowledged: code === 1 && !long && parseInt(body, 16) >> 14 === 0b10,
  };
}

function hasEvenParity(hex: string): boolean {
  let folded = 0;
  for (const digit of hex) folded ^= parseInt(digit, 16);
  return ((folded ^ (folded >> 1) ^ (folded >> 2) ^ (folded >> 3)) & 1) === 0;
}
