const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { test } = require('node:test');
const { COMMANDS, toggledSentenceType } = require('../../dist/lib/protocol/commands');
const { DELIVERY_FAULTS, CONDITIONS, HEALTHY_CONDITIONS } = require('../../dist/lib/corrections/conditions');
const { DOUBTS } = require('../../dist/lib/fixes/fix');
const { FORMAT_NAMES } = require('../../dist/lib/formats');
const { FIELDS } = require('../../dist/lib/formats/fields');
const { REGISTERS } = require('../../dist/lib/formats/modbus');
const { NO_POSITION_REASONS } = require('../../dist/lib/formats/source');
const { QUALITIES } = require('../../dist/lib/protocol/quality');
const { DECODERS } = require('../../dist/lib/protocol/sentences');
const { SCHEDULE_CODES } = require('../../dist/lib/protocol/sentences/nquery');
const { CONFIG_WORD_1, CONFIG_WORD_2, STATUS_WORD } = require('../../dist/lib/protocol/words');
const { ALARMS } = require('../../dist/lib/health/alarms');
const { DISTANCE_STATUSES } = require('../../dist/nodes/shared/counted-status');

const ROOT = join(__dirname, '../..');
const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');

function flat(catalog, prefix = '') {
  return Object.entries(catalog).flatMap(([key, entry]) =>
    typeof entry === 'string' ? [[prefix + key, entry]] : flat(entry, `${prefix}${key}.`),
  );
}

const [english, russian] = ['en-US', 'ru'].map(
  (language) =>
    new Map(
      readdirSync(join(ROOT, 'locales', language))
        .filter((file) => file.endsWith('.json'))
        .flatMap((file) => flat(JSON.parse(read('locales', language, file)))),
    ),
);
const source = ['lib', 'nodes']
  .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((path) => join(folder, path)))
  .filter((path) => /\.(ts|html)$/.test(path))
  .map((path) => read(path))
  .join('\n');

const found = (pattern, text = source) => [...text.matchAll(pattern)].map((match) => match[1]);
const under = (group, names) => names.map((name) => `${group}.${name}`);
const union = (name) => found(/'([\w-]+)'/g, new RegExp(`type ${name} =([^;]+);`).exec(source)[1]);
/** Returns the quoted keys in the argument at index `place` of each call of a function. */
const argumentsOf = (call, place) =>
  found(new RegExp(`${call}\\(((?:[^()]|\\((?:[^()]|\\([^()]*\\))*\\))*)\\)`, 'g')).flatMap((list) =>
    found(/(?<!=== )'(\w+)'/g, list.replace(/\{[^}]*\}/g, '').split(',')[place] ?? ''),
  );

const [alarms, qualities] = [ALARMS.map(({ code }) => code), QUALITIES.map(({ name }) => name)];
const groups = [...new Set([...english.keys()].map((key) => key.split('.')[0]))];
const corrections = [...Object.keys(CONDITIONS), ...DELIVERY_FAULTS];
const doubts = DOUBTS.filter((doubt) => doubt !== 'late');
const subjects = COMMANDS.filter((command) => !toggledSentenceType(command));
/** These strings look like catalog keys, but are file names, an editor setting and a key prefix. */
const NOT_TEXTS = ['map.js', 'map.css', 'editor.sidebar.order', 'sidebar.doubt'];
const NEEDED = new Set([
  ...found(new RegExp(`['"\\]]((?:${groups.join('|')})\\.[\\w.-]+)['"]`, 'g')).filter(
    (key) => !NOT_TEXTS.includes(key),
  ),
  ...under('errors', [
    ...argumentsOf('new GeosError', 1),
    ...argumentsOf('new BadRequest', 0),
    ...argumentsOf('lockout', 1),
    ...argumentsOf('badZone', 0),
  ]),
  ...under('status', [...union('LinkState'), ...union('FaultKind'), ...argumentsOf('\\.show', 1)]),
  ...under('status', found(/(?:status: |showInputFault\()'(\w+)'/g)),
  ...under('status', ['oldPosition', 'badFields', 'noNmea']),
  ...under('status', found(/'(commandFailed\.\w+)'/g)),
  ...under('status.corrections', corrections),
  ...under(
    'corrections.trouble',
    corrections.filter((name) => !HEALTHY_CONDITIONS.includes(name)),
  ),
  ...['held', 'status.held'].flatMap((group) => under(group, [...doubts, 'error', 'settling'])),
  ...['sourceProblem', 'status.sourceProblem'].flatMap((group) =>
    under(group, ['TimeFault', 'IgnoredReason', 'SourceProblem'].flatMap(union)),
  ),
  ...under('distance', DISTANCE_STATUSES),
  ...under('status.doubt', DOUBTS),
  ...under('sidebar.doubt', DOUBTS),
  ...under('sidebar.verdict', found(/'(\w+)'/g, /interface Verdict {\s+kind: ([^;]+);/.exec(source)[1])),
  ...under(
    'explain',
    subjects.map(({ key, value }) => (key === 'restart' ? `${key}.${value}` : key)),
  ),
  ...under('status.quality', qualities),
  ...under('status.alarm', alarms),
  ...under('faults', union('FaultKind')),
  ...under('noNmea', union('NoiseCause')),
  ...alarms.flatMap((code) => under(`alarms.${code}`, ['start', 'end'])),
  ...under('quality', qualities),
  ...under('bit', Object.keys(STATUS_WORD)),
  ...under('config', Object.keys({ ...CONFIG_WORD_1, ...CONFIG_WORD_2 })),
  ...under(
    'setting',
    subjects.map(({ key }) => key),
  ),
  ...under('sentence', Object.keys(DECODERS)),
  ...under('unit', argumentsOf('inUnit', 0)),
  ...under('canvas', ['fix', 'sentence', 'raw']),
  ...under('compass', ['north', 'east', 'south', 'west']),
  ...under('status.format', [...union('Summary').filter((name) => name !== 'waiting'), ...NO_POSITION_REASONS]),
  ...FORMAT_NAMES.flatMap((name) => under(`formats.${name}`, ['name', 'short', 'next'])),
  ...under('field', Object.keys(FIELDS)),
  ...under(
    'register',
    REGISTERS.map(({ name }) => name),
  ),
  'simulatedStatus',
]);
/** A value that has no word of its own, such as `GPS`, is shown as it is. */
const OPTIONAL = new Set([
  ...under('system', union('System')),
  ...under(
    'value',
    [
      ...COMMANDS.map(({ value }) => value),
      ...Object.values(SCHEDULE_CODES),
      ...Object.values({ ...STATUS_WORD, ...CONFIG_WORD_1, ...CONFIG_WORD_2 }).flatMap((bits) =>
        Object.values(bits.values ?? {}),
      ),
    ].map((value) => String(value).replace('.', '_')),
  ),
]);

test('the catalog has every key that the code uses, and no other', () => {
  assert.deepEqual(
    [...NEEDED].filter((key) => !english.has(key)),
    [],
  );
  assert.deepEqual(
    [...english.keys()].filter((key) => !NEEDED.has(key) && !OPTIONAL.has(key)),
    [],
  );
});

test('both languages have the same keys, with the same placeholders', () => {
  const shape = (catalog) =>
    Object.fromEntries([...catalog].map(([key, text]) => [key, found(/__(\w+?)__/g, text).sort()]));
  assert.deepEqual(shape(russian), shape(english));
});

test('every status is under 20 characters', () => {
  const statuses = [...english, ...russian].filter(([key]) => key.startsWith('status.'));
  assert.deepEqual(
    statuses.filter(([, text]) => text.replace(/__\w+?__/g, '99').length >= 20),
    [],
  );
});

test('the help in both languages and the docs list every alarm', () => {
  for (const path of [
    'locales/en-US/help/geos-status.html',
    'locales/ru/help/geos-status.html',
    'docs/reference/alarms.md',
  ]) {
    assert.deepEqual(
      alarms.filter((code) => !read(path).includes(code)),
      [],
      path,
    );
  }
});
