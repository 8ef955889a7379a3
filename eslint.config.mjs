import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: each folder names the folders that it may not import. */
const layers = {
  common: ['transport', 'ata', 'nvme', 'scsi', 'health', 'drive', 'sim', 'snapshot', 'helper', 'cli'],
  transport: ['ata', 'nvme', 'scsi', 'health', 'drive', 'sim', 'snapshot', 'helper', 'cli'],
  '{ata,nvme,scsi,health}': ['drive', 'sim', 'snapshot', 'helper', 'cli'],
  '{drive,sim,snapshot,helper}': ['cli'],
};

export default typescript.config(
  { ignores: ['dist', 'build', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['examples/electron/page/**'], languageOptions: { globals: globals.browser } },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src-ts/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  Object.entries(layers).map(([folder, above]) => ({
    files: [`src-ts/${folder}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns: above.map((name) => `../${name}/*`) }] },
  })),
);
