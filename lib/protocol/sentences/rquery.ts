import type { FieldReader } from '../field-reader';
import { type Config, CONFIG_WORD_1, CONFIG_WORD_2, decodeWord, type Status, STATUS_WORD } from '../words';
import type { Header } from './common';

export interface RQUERY extends Header<'RQUERY'> {
  product: string | null;
  firmware: string | null;
  firmwareDate: string | null;
  /** `status` and `config` are `null` for other products, because a GeoS-3 assigns the bits differently. */
  status: Status | null;
  config: Config | null;
  words: { status: string; config1: string | null; config2: string | null };
}

export const GEOS_5_PRODUCT = 'GEOS-5';

/** Decodes a GeoS's identity and status: `$GPSGG,RQUERY,GEOS-5,V.5.102,100518,00083037,802DC097,F7FF8064*5C` */
export function decodeRQUERY(fields: FieldReader): RQUERY {
  const product = fields.text(2);
  const isGeos5 = product === GEOS_5_PRODUCT;
  const version = fields.text(3);
  const firmwareDate = fields.date(4, 'firmwareDate');
  const status = fields.hex(5, 'status', 8);
  const config1 = isGeos5 ? fields.hex(6, 'config', 8) : fields.text(6);
  const config2 = isGeos5 ? fields.hex(7, 'config', 8) : fields.text(7);
  return {
    type: 'RQUERY',
    talker: fields.talker,
    raw: fields.raw,
    product,
    firmware: version?.startsWith('V.') ? version.slice(2) : version,
    firmwareDate,
    status: isGeos5 ? decodeWord(STATUS_WORD, status) : null,
    config:
      isGeos5 && config1 !== null && config2 !== null
        ? { ...decodeWord(CONFIG_WORD_1, config1), ...decodeWord(CONFIG_WORD_2, config2) }
        : null,
    words: { status, config1, config2 },
  };
}
