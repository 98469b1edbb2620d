import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NODE_RED = { regex: '^(node-red|@node-red/)|/nodes/', message: 'lib/ knows nothing of Node-RED.' };
const IO = { regex: '^(node:|serialport)', message: 'This layer does no I/O.' };
const outsideProtocol = (depth) => ({ regex: `^(\\.\\./){${depth}}`, message: 'protocol/ imports nothing of ours.' });
const forbid = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

/** What each room of lib/ may import, beside the small shared modules at its top. */
const ROOMS = {
  protocol: [],
  fixes: ['protocol'],
  health: ['protocol', 'fixes'],
  motion: ['protocol', 'fixes'],
  link: ['protocol'],
  connection: ['protocol', 'fixes', 'link'],
  control: ['protocol', 'fixes', 'health', 'link', 'connection'],
  corrections: ['protocol', 'fixes', 'link', 'connection'],
  simulator: ['protocol', 'link', 'corrections'],
};
const WITHOUT_IO = ['protocol', 'fixes', 'health', 'motion'];

function direction([room, allowed]) {
  const others = Object.keys(ROOMS).filter((other) => other !== room && !allowed.includes(other));
  const upstream = {
    regex: `^(\\.\\./)+((${others.join('|')})/|(receiver|monitor|index)$)`,
    message: `${room}/ may import only these rooms: ${allowed.join(', ') || 'none'}.`,
  };
  return forbid([`lib/${room}/**`], NODE_RED, upstream, ...(WITHOUT_IO.includes(room) ? [IO] : []));
}

export default defineConfig(
  globalIgnores(['dist', 'resources', '.demo']),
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
      // A rejection that nobody handles ends the whole Node-RED.
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  forbid(['lib/**'], NODE_RED),
  Object.entries(ROOMS).map(direction),
  forbid(['lib/protocol/*.ts'], NODE_RED, IO, outsideProtocol(1)),
  forbid(['lib/protocol/*/*.ts'], NODE_RED, IO, outsideProtocol(2)),
  {
    files: WITHOUT_IO.map((room) => `lib/${room}/**`),
    rules: {
      'no-restricted-globals': ['error', 'setTimeout', 'setInterval', 'performance', 'process'],
      'no-restricted-properties': ['error', { object: 'Date', property: 'now', message: 'Time is passed in.' }],
    },
  },
);
