import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NODE_RED = { regex: '^(node-red|@node-red/)|/nodes/', message: 'lib/ must not depend on Node-RED.' };
const IO = { regex: '^(node:|serialport)', message: 'This layer does no I/O.' };
const ABOVE_PROTOCOL = {
  regex: '^\\.\\./(?!protocol/|\\.\\./locales/)',
  message: 'Every layer imports util/ and geo/, so they may import only protocol/.',
};
const outsideProtocol = (depth) => ({
  regex: `^(\\.\\./){${depth}}`,
  message: 'protocol/ must not import other layers.',
});
const forbid = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

/** This table lists the layers that each layer of lib/ may import, in addition to util/ and geo/. */
const LAYERS = {
  protocol: [],
  fixes: ['protocol'],
  health: ['protocol', 'fixes'],
  ingest: ['protocol', 'fixes'],
  positions: ['protocol'],
  motion: ['protocol', 'positions'],
  formats: ['protocol', 'positions'],
  storage: ['positions', 'motion'],
  link: ['protocol'],
  connection: ['protocol', 'fixes', 'link'],
  control: ['protocol', 'fixes', 'health', 'link', 'connection'],
  corrections: ['protocol', 'fixes', 'link', 'connection'],
  simulator: ['protocol', 'link', 'corrections'],
};
const WITHOUT_IO = ['protocol', 'fixes', 'health', 'ingest', 'positions', 'motion', 'formats'];

/** These selectors match code that reads the host's time. In nodes/, only the entry and editor code may do so. */
const HOST_TIME = [
  'Identifier[name="systemClock"]',
  'MemberExpression[object.name=/^(Date|performance)$/][property.name="now"]',
  'NewExpression[callee.name="Date"][arguments.length=0]',
  'CallExpression[callee.name=/^(setTimeout|setInterval)$/]',
];

function direction([layer, allowed]) {
  const others = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const upstream = {
    regex: `^(\\.\\./)+((${others.join('|')})/|(receiver|monitor|index)$)`,
    message: `${layer}/ may import only these layers: ${allowed.join(', ') || 'none'}.`,
  };
  return forbid([`lib/${layer}/**`], NODE_RED, upstream, ...(WITHOUT_IO.includes(layer) ? [IO] : []));
}

export default defineConfig(
  globalIgnores(['dist', 'resources', '.demo', 'coverage']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'smart'] } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['test/browser/**', 'test/support/editor.js'],
    languageOptions: { globals: { ...globals.browser, RED: false, $: false } },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.editor.json'] } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // An unhandled rejection ends the whole Node-RED process.
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  forbid(['lib/**'], NODE_RED),
  Object.entries(LAYERS).map(direction),
  forbid(['lib/{util,geo}/**'], NODE_RED, IO, ABOVE_PROTOCOL),
  forbid(['lib/protocol/*.ts'], NODE_RED, IO, outsideProtocol(1)),
  forbid(['lib/protocol/*/*.ts'], NODE_RED, IO, outsideProtocol(2)),
  {
    files: WITHOUT_IO.map((layer) => `lib/${layer}/**`),
    rules: {
      'no-restricted-globals': ['error', 'setTimeout', 'setInterval', 'performance', 'process'],
      'no-restricted-properties': ['error', { object: 'Date', property: 'now', message: 'Time is passed in.' }],
    },
  },
  {
    files: ['nodes/*/**/*.ts'],
    ignores: ['nodes/**/editor.ts', 'nodes/**/editor/**', 'nodes/map/**'],
    rules: {
      'no-restricted-syntax': ['error', ...HOST_TIME.map((selector) => ({ selector, message: 'Use runtime.clock.' }))],
    },
  },
);
