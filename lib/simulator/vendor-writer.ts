import { VENDOR_ADDRESS } from '../protocol/address';
import { RATES_BY_CODE, SCHEDULE_CODES, SCHEDULED_TYPES } from '../protocol/sentences/nquery';
import { GEOS_5_PRODUCT } from '../protocol/sentences/rquery';
import { CONFIG_WORD_1, CONFIG_WORD_2, encodeWord, type Status, STATUS_WORD } from '../protocol/words';
import { type Settings, type SimulatedModel, systemsOf } from './settings';

/** RQUERY has the firmware's version and its date as ddmmyy. */
const FIRMWARE = 'V.5.102,100518';

export interface EngineState {
  hasFix: boolean;
  /** There has been a fix since the last start. */
  hadFix: boolean;
  /** These status bits replace the healthy ones, to simulate a fault. */
  overrides: Partial<Status>;
}

/** Writes the reply to RQUERY. The bits `active` and `settingsLoaded` stay 0, as on real healthy GeoS receivers. */
export function writeRQUERY(
  model: SimulatedModel,
  settings: Settings,
  { hasFix, hadFix, overrides }: EngineState,
): string {
  const systems = systemsOf(model, settings);
  const status = encodeWord(STATUS_WORD, {
    positionMatchesReference: settings.fixedPosition && hasFix,
    fixAvailable: hasFix,
    hadFix,
    ionoUtcAvailable: hadFix,
    dateDecoded: hadFix,
    timeDecoded: hadFix,
    almanacGalileo: hadFix,
    almanacGlonass: hadFix,
    almanacGps: hadFix,
    antenna: 'ok',
    agcGlonassOk: true,
    agcGpsOk: true,
    pllOk: true,
    rtcOk: true,
    backupRamOk: true,
    ...overrides,
  });
  const config1 = encodeWord(CONFIG_WORD_1, {
    antennaPower: true,
    fixedPosition: settings.fixedPosition,
    powerSaveMode: settings.powerSaveMode,
    powerSave: settings.powerSave,
    dynamics: 'pedestrian-car',
    rate: RATES_BY_CODE.find((rate) => rate === settings.rate),
    kalmanFilter: true,
    allow2d: true,
    pps: true,
    galileo: systems.includes('Galileo'),
    gps: systems.includes('GPS'),
    glonass: systems.includes('GLONASS'),
  });
  const config2 = encodeWord(CONFIG_WORD_2, {
    model: model === 'GeoS-5 RTK' ? null : model,
    datum: settings.datum,
    sbasAutoPrn: true,
  });
  return [VENDOR_ADDRESS, 'RQUERY', GEOS_5_PRODUCT, FIRMWARE, status, config1, config2].join(',');
}

/**
 * Writes the reply to NQUERY: the port (1), the rate's code, the NMEA version, and a schedule code for each sentence.
 */
export function writeNQUERY({ rate, nmeaVersion, sentences }: Settings): string {
  const codes = SCHEDULED_TYPES.map(
    (type) => Object.entries(SCHEDULE_CODES).find(([, name]) => name === sentences[type])?.[0],
  );
  return [VENDOR_ADDRESS, 'NQUERY', 1, RATES_BY_CODE.findIndex((each) => each === rate), nmeaVersion[0], ...codes].join(
    ',',
  );
}

/** Writes a well-formed frame of the GeoS binary protocol, with random content. */
export function writeBinaryFrame(random: () => number): Buffer {
  // A frame is an 8-byte preamble, a 16-bit id and word count, the 32-bit words, and the XOR of all earlier words.
  const words = 6;
  const frame = Buffer.alloc(16 + words * 4);
  frame.write('GEOSr3PS');
  frame.writeUInt16LE(0x21, 8);
  frame.writeUInt16LE(words, 10);
  for (let word = 0; word < words; word++) frame.writeUInt32LE(Math.floor(random() * 2 ** 32), 12 + word * 4);
  let sum = 0;
  for (let at = 0; at < frame.length - 4; at += 4) sum ^= frame.readInt32LE(at);
  frame.writeInt32LE(sum, frame.length - 4);
  return frame;
}
