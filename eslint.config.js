import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const impure = ['Date', 'setTimeout', 'setInterval', 'performance', 'process', 'Buffer', 'console', 'fetch'];

export default defineConfig(
  { ignores: ['dist', '.tend'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['machines/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns: ['node:*', '**/src/**'] }],
      'no-restricted-globals': ['error', ...impure],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
