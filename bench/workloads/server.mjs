// What a server sees: start-up time, and requests a second.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createLoad } from '../harness/load.mjs';
import { startHelper } from '../peers/helper.mjs';
import { REQUESTS_PER_CALL } from '../report/format.mjs';

/** @import { Contender, Workload } from '../types.js' */

/** Long enough for V8 to optimise Fastify and the HTTP stack. */
const WARM_UP_CALLS = 25;

/** Settings such as NODE_EXTRA_CA_CERTS slow every start down, which would flatter the ratio. */
const PLAIN_ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

/** @param {'commonjs' | 'module'} type @param {(libraryPath: string) => string} script @returns {Contender} */
const start = (type, script) => (_input, _library, path) => () =>
  execFileSync(process.execPath, [`--input-type=${type}`, '--eval', script(path)], {
    stdio: 'inherit',
    env: PLAIN_ENV,
  });

/** The call makes sure that the addon has been loaded. */
const FIRST_CALL = "if (!isValid('1')) process.exit(1)";

/** @param {string} parser @param {Record<string, string>} env @returns {Contender} */
const fastify =
  (parser, env) =>
  async ({ bytes }, _, path) => {
    const server = startHelper(process.execPath, 'fastify-server.mjs', [parser, path], env);
    const body = Buffer.from(`{"id":7,"events":${bytes},"action":"push","sender":{"login":"octocat"}}`);
    const run = await createLoad(await server.receive(), body, REQUESTS_PER_CALL);
    for (let call = 0; call < WARM_UP_CALLS; call++) await run();
    return { run, close: server.close };
  };

/** @param {Record<string, string>} env @returns {Omit<Workload, 'name' | 'title'>} */
const fastifyRoute = (env) => ({
  inputs: ['github_events'],
  metrics: ['requests'],
  expected: () => ['{"id":7,"action":"push","sender":"octocat"}'],
  ours: { ondemand: fastify('ondemand', env), schema: fastify('schema', env), parse: fastify('parse', env) },
  peers: { "Fastify's own parser": fastify('fastify', env), 'no parsing at all': fastify('none', env) },
  comparisons: [
    { of: 'ondemand', against: "Fastify's own parser", atLeast: 2 },
    { of: 'schema', against: "Fastify's own parser", atLeast: 2 },
    { of: 'parse', against: "Fastify's own parser" },
    { of: 'schema', against: 'no parsing at all' },
  ],
});

/** @type {Workload[]} */
export default [
  {
    name: 'startup',
    title: 'A whole Node process that loads the library and makes one call',
    inputs: ['small'],
    metrics: ['ms'],
    // The answer is the exit code: execFileSync throws unless it is 0.
    expected: () => null,
    ours: {
      require: start('commonjs', (path) => `const { isValid } = require(${JSON.stringify(path)}); ${FIRST_CALL}`),
      import: start('module', (path) => {
        return `import { isValid } from ${JSON.stringify(pathToFileURL(join(path, 'dist/index.mjs')))}; ${FIRST_CALL}`;
      }),
    },
    peers: { 'empty script': start('commonjs', () => '0'), 'empty module': start('module', () => '0') },
    comparisons: [
      { of: 'require', against: 'empty script', atMost: 1.5 },
      { of: 'import', against: 'empty module', atMost: 1.5 },
    ],
  },
  {
    name: 'fastify',
    title: 'A Fastify route that reads three fields of a 64 KB body, over eight connections on loopback',
    ...fastifyRoute({}),
  },
  {
    name: 'fastify-untrimmed',
    title: 'The same, with glibc told to keep freed memory in every server',
    ...fastifyRoute({ MALLOC_TRIM_THRESHOLD_: '134217728', MALLOC_MMAP_THRESHOLD_: '33554432' }),
  },
];
