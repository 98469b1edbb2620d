// The expected values are worked out by hand, from each consumer's documentation.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { line } = require('../support/nmea');
const { BARE, formatterWith, ODD_NAMES, payloadsOf, VAN } = require('./driver');

const PHONE = { _type: 'location', ...BARE, acc: 0.3, tst: 1777636800, vel: 36, cog: 359.7, batt: 80 };
const VOID = { name: 'Van', valid: false, lat: null, lon: null, quality: 'none', satellitesUsed: 2 };

// Each row has a title, the node's properties, a position, and the payloads that it gives.
const CASES = {
  fields: [
    [
      'the default fields',
      {},
      VAN,
      [
        {
          name: 'Van',
          time: VAN.time,
          valid: true,
          lat: 55.8435123,
          lon: 37.5375456,
          alt: 188.9,
          speedKmh: 45,
          horizontalError: 16.23,
        },
      ],
    ],
    [
      'lists, units and the local time',
      { fields: ['zones', 'doubts', 'speedKnots', 'localTime', 'odometer', 'quality'], timeZone: 'Asia/Kolkata' },
      VAN,
      [
        {
          zones: 'Depot,City',
          doubts: '',
          speedKnots: 24.3,
          localTime: '2026-05-01 17:30:00',
          odometer: 1234567.4,
          quality: 'autonomous',
        },
      ],
    ],
    [
      "a phone's own keys and units",
      { fields: ['name', 'time', 'speed', 'track', 'batt'] },
      PHONE,
      [{ name: 'Van', time: VAN.time, speed: 10, track: 359.7, batt: 80 }],
    ],
    [
      'values that are missing or no scalars',
      { fields: ['time', 'horizontalError', 'speedKmh', 'satellites', 'nested', 'constructor', 'nan'] },
      { ...BARE, satellites: [{ id: 'G01' }], nested: {}, nan: NaN },
      [
        {
          time: null,
          horizontalError: null,
          speedKmh: null,
          satellites: null,
          nested: null,
          constructor: null,
          nan: null,
        },
      ],
    ],
    [
      'no position',
      { fields: ['valid', 'reason', 'lat', 'quality', 'satellitesUsed'] },
      VOID,
      [{ valid: false, reason: 'no-position', lat: null, quality: 'none', satellitesUsed: 2 }],
    ],
  ],
  influxdb: [
    [
      'the default fields',
      {},
      VAN,
      [
        'position,receiver=Van name="Van",valid=true,lat=55.8435123,lon=37.5375456,alt=188.9,speedKmh=45,horizontalError=16.23 1777636800000000000',
      ],
    ],
    [
      'no time, and unknown values',
      {},
      BARE,
      ['position,receiver=Van name="Van",valid=true,lat=-33.8688,lon=-70.6483'],
    ],
    [
      'special characters',
      { measurement: 'my fleet,x=1', fields: ['a b=c', 'name'] },
      { ...BARE, 'a b=c': 1, name: 'say "hi"\\\n', time: 1777636800123 },
      [String.raw`my\ fleet\,x=1,receiver=Van a\ b\=c=1,name="say \"hi\"\\\\n" 1777636800123000000`],
    ],
    ['no position', { fields: ['valid', 'lat'] }, VOID, ['position,receiver=Van valid=false']],
    ['no value at all', { fields: ['time', 'lat'] }, VOID, []],
  ],
  owntracks: [
    [
      'a whole position',
      {},
      VAN,
      [
        {
          _type: 'location',
          lat: 55.8435123,
          lon: 37.5375456,
          tst: 1777636800,
          acc: 16,
          alt: 189,
          vel: 45,
          cog: 87,
          tid: 'an',
        },
      ],
    ],
    [
      'an error under a metre, and a course that rounds to north',
      {},
      PHONE,
      [{ _type: 'location', ...BARE, tst: 1777636800, acc: 1, vel: 36, cog: 0, tid: 'an' }],
    ],
    [
      "the host's time and an assumed error",
      {},
      BARE,
      [{ _type: 'location', ...BARE, tst: 1577836800, acc: 10, tid: 'an' }],
    ],
    ['no position', {}, VOID, []],
  ],
  traccar: [
    [
      'a whole position',
      {},
      VAN,
      [
        {
          id: 'Van',
          lat: 55.8435123,
          lon: 37.5375456,
          timestamp: 1777636800,
          speed: 24.3,
          bearing: 87.3,
          altitude: 188.9,
          accuracy: 16.23,
        },
      ],
    ],
    ['a time with no date', {}, { ...BARE, timeOfDay: '12:00:00', speed: 0 }, [{ id: 'Van', ...BARE, speed: 0 }]],
    ['no position', {}, VOID, []],
  ],
  nmea: [
    [
      'a whole position',
      {},
      VAN,
      [
        line('GPGGA,120000.00,5550.610740,N,03732.252737,E,1,14,0.8,188.90,M,14.4,M,,') +
          line('GPRMC,120000.00,A,5550.610740,N,03732.252737,E,24.30,087.3,010526,,,A'),
      ],
    ],
    [
      'south and west, with no date',
      {},
      { ...BARE, timeOfDay: '23:59:59.5', alt: -12.5, quality: 'rtk-fixed' },
      [
        line('GPGGA,235959.50,3352.128000,S,07038.898000,W,4,,,-12.50,M,,M,,') +
          line('GPRMC,235959.50,A,3352.128000,S,07038.898000,W,,,,,,R'),
      ],
    ],
    [
      'minutes and a course that round up, with text in place of a number',
      {},
      { lat: 9.999999999, lon: 179.999999999, track: 359.99, hdop: '1*00\r\n', quality: 'unknown' },
      [
        line('GPGGA,000000.00,1000.000000,N,18000.000000,E,1,,,,M,,M,,') +
          line('GPRMC,000000.00,A,1000.000000,N,18000.000000,E,,000.0,010120,,,A'),
      ],
    ],
  ],
};

for (const [format, cases] of Object.entries(CASES)) {
  for (const [title, properties, position, expected] of cases) {
    test(`${format}: ${title}`, () => {
      const payloads = payloadsOf(formatterWith({ format, ...properties }).add(position));
      assert.deepEqual(payloads, expected);
      // The order of the keys matters too.
      assert.equal(JSON.stringify(payloads), JSON.stringify(expected));
    });
  }
}

test('owntracks: each name is one level of a topic of its own', () => {
  const { add } = formatterWith({ format: 'owntracks', user: 'a/b' });
  const outputs = ODD_NAMES.flatMap((name) => add(BARE, name));
  for (const { topic, retain, payload } of outputs) {
    assert.match(topic, /^owntracks\/a%2Fb\/[^/+#\n]+$/);
    assert.deepEqual([retain, payload.tid.length], [true, 2]);
  }
  assert.deepEqual(
    outputs.map(({ topic }) => decodeURIComponent(topic.split('/')[2])),
    ODD_NAMES,
  );
});

test('owntracks: a reset clears the retained location', () => {
  const { formatter } = formatterWith({ format: 'owntracks' });
  assert.deepEqual(formatter.reset('Old van'), [{ topic: 'owntracks/geos/Old van', retain: true, payload: '' }]);
});

test('nmea: a lost position gives void sentences at once, and then once a second', () => {
  const { add, wait } = formatterWith({ format: 'nmea', staleAfter: 3 });
  const voidAt = (time) => line(`GPGGA,${time},,,,,0,00,,,M,,M,,`) + line(`GPRMC,${time},V,,,,,,,010526,,,N`);
  add(VAN);
  assert.deepEqual(payloadsOf(wait(5)), ['120003.00', '120004.00', '120005.00'].map(voidAt));
  add(VAN);
  const outputs = [...wait(1), ...add(VOID), ...add(VOID), ...wait(1)];
  assert.deepEqual(payloadsOf(outputs), ['120001.00', '120002.00'].map(voidAt));
});
