import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NODE_RED = { regex: '^(node-red|@node-red/)|/nodes/', message: 'lib/ knows nothing of Node-RED.' };
const IO = { regex: '^(node:|serialport)', message: 'This layer does no I/O.' };
const UPPER_LAYERS = { regex: '/(link|receiver|simulator)/', message: 'Bytes go one way: link, protocol, tracking.' };
const outsideProtocol = (depth) => ({ regex: `^(\\.\\./){${depth}}`, message: 'protocol/ imports nothing of ours.' });
const forbid = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

export default defineConfig(
  globalIgnores(['dist', '.demo']),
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
  forbid(['lib/tracking/**'], NODE_RED, IO, UPPER_LAYERS),
  forbid(['lib/protocol/*.ts'], NODE_RED, IO, outsideProtocol(1)),
  forbid(['lib/protocol/*/*.ts'], NODE_RED, IO, outsideProtocol(2)),
  {
    files: ['lib/protocol/**', 'lib/tracking/**'],
    rules: {
      'no-restricted-globals': ['error', 'setTimeout', 'setInterval', 'performance', 'process'],
      'no-restricted-properties': ['error', { object: 'Date', property: 'now', message: 'Time is passed in.' }],
    },
  },
);
