// Shows what the node would send, by running its own formatter on a sample position.
import type { Output } from '../../../lib/formats/format';
import { Formatter } from '../../../lib/formats/formatter';
import { MAX_ZONE_BITS, REGISTERS } from '../../../lib/formats/modbus';
import { PositionReader } from '../../../lib/positions/reader/reader';
import { t } from '../../editor/red';
import type { FormatOptions } from '../properties';

const SAMPLE = {
  name: 'Van',
  valid: true,
  time: '2026-05-01T12:00:00.000Z',
  lat: 55.8435123,
  lon: 37.5375456,
  alt: 188.9,
  altHAE: 203.3,
  geoidSep: 14.4,
  speed: 12.5,
  track: 87.3,
  quality: 'autonomous',
  horizontalError: 16,
  verticalError: 24,
  doubts: [],
  hdop: 0.8,
  satellitesUsed: 14,
  satellitesInView: 22,
  moving: true,
  odometer: 1234567,
  distanceToday: 42195,
  tripDistance: 8200,
  zoneDistance: 350,
  zoneBearing: 270,
};

function sampleOutputs(options: FormatOptions): Output[] {
  const ignore = (): void => undefined;
  const clock = { now: () => 0, date: () => Date.parse(SAMPLE.time) };
  const sink = { onEvicted: ignore, onSharedTopic: ignore, onOtherSource: ignore };
  // A browser has no Buffer, and the registers are the same for both targets.
  const formatter = new Formatter({ ...options, source: '', modbusTarget: 'write' }, clock, sink);
  const payload = { ...SAMPLE, zones: [options.zoneBits.find(Boolean) ?? 'Depot'] };
  const read = new PositionReader({ ...options, speedUnit: 'm/s' }, ignore).read(payload, {}, clock.date());
  formatter.addHealth(SAMPLE.name, { ok: true, alarms: [] });
  const outputs = formatter.addPosition(SAMPLE.name, read, { isRetained: false, isHttpAnswer: false });
  return outputs.length > 0 ? outputs : formatter.tick();
}

/** Home Assistant's config is long, so it comes last. */
function messagesOf(outputs: Output[]): JQuery {
  const texts = outputs.map(({ topic, payload }) => {
    const text =
      typeof payload === 'string' ? payload.trimEnd() : JSON.stringify(payload, null, 1).replace(/\n */g, ' ');
    return topic ? `${topic}\n${text}` : text;
  });
  return $('<pre>').text(texts.toSorted((a, b) => a.length - b.length).join('\n\n'));
}

function registerMapOf(words: number[], zoneBits: string[]): JQuery[] {
  const row = (tag: string, texts: string[]): JQuery => $('<tr>').append(texts.map((text) => $(tag).text(text)));
  const zones = zoneBits
    .slice(0, MAX_ZONE_BITS)
    .flatMap((zone, bit) => (zone ? t('modbus.zoneBit', { bit, zone }) : []));
  const rows = REGISTERS.map(({ address, name, type }, at) => {
    const own = words.slice(address, REGISTERS[at + 1]?.address);
    const meaning = name === 'zones' && zones.length > 0 ? zones.join('. ') : t(`register.${name}`);
    return row('<td>', [own.map((_, word) => address + word).join(', '), type, meaning, own.join(', ')]);
  });
  const head = row('<th>', [t('modbus.address'), t('modbus.type'), t('modbus.value'), t('modbus.example')]);
  return [$('<table>').append(head, rows), $('<p>').text(t('modbus.note'))];
}

export function showPreview(container: JQuery, options: FormatOptions): void {
  const outputs = sampleOutputs(options);
  const payload = outputs.at(0)?.payload;
  container.empty().append(Array.isArray(payload) ? registerMapOf(payload, options.zoneBits) : messagesOf(outputs));
}
