import { DECODERS } from '../../lib/protocol/sentences';
import type { OutputOptions } from '../shared/output-properties';
import { named, t } from './red';

const FIX_PROPERTIES = ['validOnly', 'satellites', 'minInterval', 'minDistance', 'toWgs84', 'trustedOnly', 'maxError'];

export function outputApplies(name: string, { output }: OutputOptions): boolean {
  return name === 'types'
    ? output === 'sentence' || output === 'raw'
    : output === 'fix' || !FIX_PROPERTIES.includes(name);
}

export function describeOutput({ output, types, minInterval, minDistance, maxError }: OutputOptions): string {
  if (output === 'bytes') return t('canvas.allBytes');
  if (output !== 'fix') return types.length > 0 && types.length <= 3 ? types.join(', ') : t(`canvas.${output}`);
  const limits = [
    minInterval > 0 && t('unit.seconds', { value: minInterval }),
    minDistance > 0 && t('unit.metres', { value: minDistance }),
    maxError > 0 && `±${t('unit.metres', { value: maxError })}`,
  ];
  return [t('canvas.fix'), ...limits.filter(Boolean)].join(', ');
}

/** Adds a checkbox for each decoded sentence type, and a text field for other types. */
export function prepareTypes(stored: unknown, types: string[]): () => { types: unknown } {
  const known = Object.keys(DECODERS);
  const chosen = types.map((type) => (type.startsWith('$') ? type : type.toUpperCase()));
  const boxes = known.map((type) => $('<input type="checkbox">').val(type).prop('checked', chosen.includes(type)));
  $('#geos-types').append(
    boxes.map((box, at) => $('<label>').append(box, $('<b>').text(known[at]), named('sentence', known[at]))),
  );
  const others = $('#geos-other-types').val(chosen.filter((type) => !known.includes(type)).join(', '));
  return () => {
    const ticked = known.filter((_, at) => boxes[at].prop('checked'));
    const entered = [
      ...ticked,
      ...String(others.val())
        .split(/[\s,]+/)
        .filter(Boolean),
    ];
    const isSame = entered.length === chosen.length && entered.every((type) => chosen.includes(type));
    return { types: isSame ? stored : entered };
  };
}
