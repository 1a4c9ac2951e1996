import { createRequire } from 'node:module';
import { defineConfig } from 'vitest/config';

const testsIn = (...folders) => folders.map((folder) => `test/${folder}/*.test.{mjs,ts,mts}`);

const EVERYTHING = testsIn('**');
const SLOW = testsIn('slow/**');
/** Suites that run other programs or other copies of the package, which a sanitized addon has no part in. */
const OUTSIDE = testsIn('types/**', 'tooling/**', 'native/**', 'packaging/**', 'recipes/**', 'docs/**');
/** Suites whose outcome does not depend on the kernel, so they run once. */
const COMMON = [...OUTSIDE, 'test/**/*.once.test.{mjs,ts,mts}'];
/** Suites about plain values, which `parse` has more than one way to make. */
const VALUES = testsIn('conformance/**', 'values/**');

function project(name, settings) {
  return {
    test: {
      name,
      pool: 'forks',
      testTimeout: 120_000,
      hookTimeout: 120_000,
      // Node loads the package itself, as it does for users, and the helpers, which run in hot loops.
      server: { deps: { external: [/\/dist\/[^/]+\.m?js$/, /\/test\/support\//] } },
      ...settings,
    },
  };
}

function quickProjects() {
  const { kernels } = createRequire(import.meta.url)('skimjson');
  const exclude = [...SLOW, ...COMMON];
  const ownReader = { SKIMJSON_HANDOVER: '0' };
  return [
    ...kernels.supported.map((kernel) =>
      project(kernel, { include: EVERYTHING, exclude, env: { ...ownReader, SKIMJSON_KERNEL: kernel } }),
    ),
    project('handover', { include: VALUES, exclude }),
    project('no-codegen', {
      include: [...VALUES, ...testsIn('schema/**')],
      exclude,
      env: ownReader,
      execArgv: ['--disallow-code-generation-from-strings'],
    }),
    project('common', { include: COMMON, exclude: process.env.SKIMJSON_SANITIZED ? [...SLOW, ...OUTSIDE] : SLOW }),
  ];
}

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: '100%',
    projects:
      mode === 'slow'
        ? [project('slow', { include: SLOW, testTimeout: 1_200_000, fileParallelism: false })]
        : quickProjects(),
  },
}));
