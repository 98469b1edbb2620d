import { type FieldReader, hexValue } from '../field-reader';
import { MAX_SATELLITE_NUMBER, type SatelliteIdentity } from '../satellites';
import { type Header, MAX_COUNT } from './common';

export interface SatelliteInView extends SatelliteIdentity {
  elevation: number | null;
  azimuth: number | null;
  snr: number | null;
}

export interface GSV extends Header<'GSV'> {
  parts: number | null;
  part: number | null;
  satellitesInView: number | null;
  satellites: SatelliteInView[];
  signal: number | null;
}

const FIRST_SATELLITE = 4;
const FIELDS_PER_SATELLITE = 4;
const MAX_SATELLITES = 4;
const MAX_PARTS = 99;

/** Decodes one part of the list of satellites in view: `$GLGSV,3,3,10,87,07,036,41,88,53,047,46,1*76` */
export function decodeGSV(fields: FieldReader): GSV {
  const parts = fields.integer(1, 'parts', 0, MAX_PARTS);
  const part = fields.integer(2, 'part', 0, Math.max(parts ?? MAX_PARTS, 1));
  if (parts !== null) fields.require(3, 'satellitesInView');
  // The last satellite may lack its SNR field. A single field after the satellites is NMEA 4.10's signal id.
  const count = Math.min(MAX_SATELLITES, (fields.last - FIRST_SATELLITE + 2) >> 2);
  const signalIndex = FIRST_SATELLITE + count * FIELDS_PER_SATELLITE;
  const satellites: SatelliteInView[] = [];
  for (let index = FIRST_SATELLITE; index < signalIndex; index += FIELDS_PER_SATELLITE) {
    const number = fields.integer(index, 'satellites', 0, MAX_SATELLITE_NUMBER);
    if (!number) continue;
    const { id, system, prn } = fields.numbering.identify(number);
    // gpsd writes -1 for a satellite that a binary Garmin knows of but does not receive.
    const snr = fields.smallNumber(index + 3, 'snr', -1, 99);
    satellites.push({
      id,
      system,
      prn,
      elevation: fields.smallNumber(index + 1, 'elevation', -90, 90),
      azimuth: fields.smallNumber(index + 2, 'azimuth', 0, 360),
      snr: snr !== null && snr < 0 ? null : snr,
    });
  }
  const signal = fields.width(signalIndex) === 1 ? hexValue(fields.firstByte(signalIndex)) : -1;
  return {
    type: 'GSV',
    talker: fields.talker,
    raw: fields.raw,
    parts,
    part,
    satellitesInView: fields.integer(3, 'satellitesInView', 0, MAX_COUNT),
    satellites,
    signal: signal < 0 ? null : signal,
  };
}
