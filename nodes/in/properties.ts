import { OUTPUT_PROPERTIES } from '../shared/output-properties';
import { text } from '../shared/properties';

export const IN_PROPERTIES = { name: text(), receiver: text(), ...OUTPUT_PROPERTIES };
