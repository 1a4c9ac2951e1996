import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defineConfig } from 'vitest/config';

const testsIn = (...folders) => folders.map((folder) => `test/${folder}/*.test.{mjs,ts,mts}`);

const EVERYTHING = testsIn('**');
const SLOW = testsIn('slow/**');
/** Suites about the package as users get it. They run other programs, or other copies of the package. */
const PACKAGE = testsIn('types/**', 'tooling/**', 'native/**', 'packaging/**', 'recipes/**', 'docs/**');
/** Suites whose outcome does not depend on the kernel, so they run once instead of once for each kernel. */
const ONCE = ['test/**/*.once.test.{mjs,ts,mts}'];
/** Suites about plain values, which `parse` has more than one way to make. */
const VALUES = [...testsIn('conformance/**', 'values/**', 'views'), 'test/fuzz/differential.test.mjs'];

/** Suites about reading a document, which run on every kernel with tiny pages too. */
const DOCUMENTS = testsIn('documents');
/** Other suites that use an index. They run with tiny pages on one kernel. */
const INDEXED = [
  ...testsIn('conformance', 'query', 'schema', 'write', 'values', 'async', 'input', 'misuse', 'views'),
  'test/fuzz/differential.test.mjs',
];
/** Suites about the memory that pages of the real size take. */
const REAL_PAGES = ['test/{documents,views}/*.once.test.mjs'];

/** Suites that call the addon itself. */
const ADDON_ONLY = ['test/misuse/binding.test.mjs'];
/** Suites of `ONCE` that run on WebAssembly only by hand, since they take long and are about the layers above the core. */
const LONG = [
  'limits/*',
  'query/*',
  'async/options.once',
  '*/{memory,process,workers,deepest,history,standard}.once',
].map((name) => `test/${name}.test.mjs`);
/** Suites about `skimjson/web`, bundles and the fallback. */
const WEB = testsIn('web');

/** Without this, `parse` gives some documents to `JSON.parse`, which is also the tests' oracle. */
const OWN_READER = { SKIMJSON_HANDOVER: '0' };

/** With pages of 64 bytes, nearly every document has several, and every token meets an edge. */
const TINY_PAGES = { ...OWN_READER, SKIMJSON_TEST_PAGES: 'tiny' };

function project(name, settings) {
  return {
    test: {
      name,
      pool: 'forks',
      testTimeout: 120_000,
      hookTimeout: 120_000,
      setupFiles: ['test/support/paths.mjs'],
      // Node loads the package itself, as it does for users, and the helpers, which run in hot loops.
      server: { deps: { external: [/\/dist\/[^/]+\.m?js$/, /\/test\/support\//] } },
      ...settings,
    },
  };
}

/** The same suites on WebAssembly, if it has been built. */
function wasmProjects(exclude) {
  if (!existsSync(new URL('dist/skimjson.wasm', import.meta.url))) {
    console.warn(
      'Skipping the tests of WebAssembly, which has not been built. `npm run build:wasm` says what it needs.',
    );
    return [];
  }
  const env = { ...OWN_READER, SKIMJSON_KERNEL: 'wasm' };
  return [
    project('kernel-wasm', { include: EVERYTHING, exclude: [...exclude, ...ADDON_ONLY], env }),
    project('once-wasm', { include: ONCE, exclude: [...SLOW, ...PACKAGE, ...LONG], env }),
    project('tiny-pages-wasm', { include: DOCUMENTS, exclude: REAL_PAGES, env: { ...env, ...TINY_PAGES } }),
    project('web', { include: WEB }),
  ];
}

function quickProjects() {
  const { kernels } = createRequire(import.meta.url)('skimjson');
  const exclude = [...SLOW, ...PACKAGE, ...WEB, ...ONCE];
  return [
    ...kernels.supported.map((kernel) =>
      project(`kernel-${kernel}`, { include: EVERYTHING, exclude, env: { ...OWN_READER, SKIMJSON_KERNEL: kernel } }),
    ),
    ...kernels.supported.map((kernel) =>
      project(`tiny-pages-${kernel}`, {
        include: kernel === kernels.active ? [...DOCUMENTS, ...INDEXED] : DOCUMENTS,
        exclude: REAL_PAGES,
        env: { ...TINY_PAGES, SKIMJSON_KERNEL: kernel },
      }),
    ),
    ...(process.env.SKIMJSON_SANITIZED ? [] : wasmProjects(exclude)),
    project('handover', { include: VALUES, exclude }),
    project('no-codegen', {
      include: [...VALUES, ...testsIn('schema/**')],
      exclude,
      env: OWN_READER,
      execArgv: ['--disallow-code-generation-from-strings'],
    }),
    project('once', { include: ONCE, exclude: [...SLOW, ...PACKAGE], env: OWN_READER }),
    // A sanitized addon has no part in what these run.
    ...(process.env.SKIMJSON_SANITIZED ? [] : [project('package', { include: PACKAGE })]),
  ];
}

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: '100%',
    projects:
      mode === 'slow'
        ? [project('slow', { include: SLOW, env: OWN_READER, testTimeout: 1_200_000, fileParallelism: false })]
        : quickProjects(),
  },
}));
