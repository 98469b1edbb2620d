import { FORMAT_NAMES, usesSetting } from '../../lib/formats';
import { geosNodes } from '../editor/define-node';
import { preparePositionProperty, prepareTimeZone } from '../editor/position-rows';
import { t } from '../editor/red';
import { prepareFieldList } from './editor/field-list';
import { showPreview } from './editor/preview';
import { prepareZoneBits } from './editor/zone-bits';
import { FORMAT_PROPERTIES } from './properties';

geosNodes.registerType('geos-format', {
  category: 'GNSS',
  color: '#7fb8a4',
  icon: 'geos-format.svg',
  inputs: 1,
  outputs: 1,
  inputLabel: 'canvas.positionsOrReports',
  outputLabels: () => ['canvas.formatted'],
  searchWords: 'search.format',
  properties: FORMAT_PROPERTIES,
  labelKeys: { format: 'label.outputFormat', source: 'label.sourceTopic' },
  // A property that no format lists is common to all of them.
  applies: (name, { format }) => usesSetting(format, name) || !FORMAT_NAMES.some((other) => usesSetting(other, name)),
  decidedBy: 'format',
  label: ({ name, format }) => name || t('canvas.toFormat', { format: { key: `formats.${format}.short` } }),
  prepare({ node, values, field, entered }) {
    prepareTimeZone(field('timeZone'));
    preparePositionProperty(field('property'));
    const form = field('name').closest('.geos-form');
    const fields = prepareFieldList(values.fields, () => form.trigger('change'));
    const zoneBits = prepareZoneBits(values.zoneBits);
    const update = (): void => {
      const options = { ...entered(), fields: fields(), zoneBits: zoneBits() };
      $('#geos-format-next').text(t(`formats.${options.format}.next`));
      $('#geos-zone-bits-problem').toggle(options.format === 'modbus' && $('#geos-zone-bits-problem').text() !== '');
      showPreview($('#geos-format-preview'), options);
    };
    form.on('change input', update);
    update();
    // A list that is unchanged keeps its stored form, which may be an environment variable.
    const storedIfSame = (name: 'fields' | 'zoneBits', chosen: string[]): unknown =>
      chosen.join('\n') === values[name].join('\n') ? node[name] : chosen;
    return () => ({ fields: storedIfSame('fields', fields()), zoneBits: storedIfSame('zoneBits', zoneBits()) });
  },
});
