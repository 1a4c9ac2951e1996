// What a server sees: start-up time, requests a second, and processor time a request.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createLoad, requestOf } from '../harness/load.mjs';
import { BODIES, documentsOf } from '../inputs/requests.mjs';
import { CACHE } from '../paths.mjs';
import { startHelper } from '../peers/helper.mjs';
import { REQUESTS_PER_CALL } from '../report/format.mjs';
import { meanAndWorst } from './common.mjs';

/** @import { Contender, Workload } from '../types.js' */

const OWN_PARSER = "Fastify's own parser";
const OWN_PARSER_AGAIN = "Fastify's own parser, again";

/** Long enough for V8 to optimise Fastify and the HTTP stack. */
const WARM_UP_CALLS = 25;

/** Settings such as NODE_EXTRA_CA_CERTS slow every start down, and are left out. */
const PLAIN_ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

/** The script of a new process, which prints how long the loading and one call take. @param {string} loading */
const timing = (loading) => `
  const start = process.hrtime.bigint();
  const { parse } = ${loading};
  const { id } = parse(Buffer.from('{"id":7}'));
  const ms = Number(process.hrtime.bigint() - start) / 1e6;
  console.log(JSON.stringify({ id, ms }));`;

/** @param {'cjs' | 'mjs'} extension @param {(libraryPath: string) => string} loading @returns {Contender} */
const start = (extension, loading) => (_input, _library, path) => {
  const script = join(CACHE, `startup.${extension}`);
  writeFileSync(script, timing(loading(path)));
  return {
    run: () => JSON.parse(execFileSync(process.execPath, [script], { encoding: 'utf8', env: PLAIN_ENV })),
    answer: ({ id }) => id,
    figures: ({ ms }) => ({ ms }),
  };
};

/** @param {string} parser @param {Record<string, string>} env @returns {Contender} */
const fastify =
  (parser, env) =>
  async ({ bytes }, _, path) => {
    const server = startHelper(process.execPath, 'fastify-server.mjs', [parser, path], env);
    const body = Buffer.from(`{"id":7,"events":${bytes},"action":"push","sender":{"login":"octocat"}}`);
    const send = await createLoad(await server.receive());
    const requests = Array(REQUESTS_PER_CALL).fill(requestOf('/', body));
    const run = async () => [...new Set(await send(requests))];
    for (let call = 0; call < WARM_UP_CALLS; call++) await run();
    return { run, close: server.close };
  };

/** @param {Record<string, string>} env @returns {Omit<Workload, 'name' | 'title'>} */
const fastifyRoute = (env) => ({
  inputs: ['github_events'],
  metrics: ['requests'],
  expected: () => ['{"id":7,"action":"push","sender":"octocat"}'],
  ours: { ondemand: fastify('ondemand', env), schema: fastify('schema', env), parse: fastify('parse', env) },
  peers: { [OWN_PARSER]: fastify('fastify', env), 'no parsing at all': fastify('none', env) },
  comparisons: [
    { of: 'ondemand', against: OWN_PARSER, atLeast: 2 },
    { of: 'schema', against: OWN_PARSER, atLeast: 2 },
    { of: 'parse', against: OWN_PARSER },
    { of: 'schema', against: 'no parsing at all' },
  ],
});

/** One call sends each body equally often, until it has sent about this many bytes or `REQUESTS_PER_CALL` requests. */
const BYTES_PER_CALL = 4e6;

/** @param {string} parser @returns {Contender} */
const fastifyCpu = (parser) => async (input, _, path) => {
  const server = startHelper(process.execPath, 'fastify-server.mjs', [parser, path]);
  const send = await createLoad(await server.receive());
  const bodies = documentsOf(input);
  const copies = Math.ceil(Math.min(BYTES_PER_CALL / input.size, REQUESTS_PER_CALL / bodies.length));
  const requests = Array(copies)
    .fill(bodies.map((body) => requestOf('/count', body)))
    .flat();
  for (let call = 0; call < WARM_UP_CALLS; call++) await send(requests);
  let reading = 0;
  return {
    run: () => send(requests),
    // From one reading to the next, so that collecting and compiling between two turns count too.
    async spentMs() {
      const previous = reading;
      server.send();
      reading = await server.receive();
      return (reading - previous) / requests.length;
    },
    answer: () => send(bodies.map((body) => requestOf('/digest', body))),
    close: server.close,
  };
};

/** @param {Buffer} body */
const digestOf = (body) =>
  createHash('sha256')
    .update(JSON.stringify(JSON.parse(body.toString())))
    .digest('hex');

/** @type {Workload[]} */
export default [
  {
    name: 'startup',
    title: 'Loading the package in a new process, and one `parse`',
    inputs: ['small'],
    cold: 21,
    metrics: ['ms'],
    also: ['node'],
    expected: () => 7,
    ours: {
      require: start('cjs', (path) => `require(${JSON.stringify(join(path, 'dist/index.js'))})`),
      import: start('mjs', (path) => `await import(${JSON.stringify(pathToFileURL(join(path, 'dist/index.mjs')))})`),
    },
    comparisons: [
      { of: 'require', atMost: 6 },
      { of: 'import', atMost: 6 },
    ],
  },
  {
    name: 'fastify',
    title: 'A Fastify route that reads three fields of a 64 KB body, over eight connections on loopback',
    ...fastifyRoute({}),
  },
  {
    name: 'fastify-untrimmed',
    title: 'The Fastify route that reads three fields, with glibc told to keep freed memory in every server',
    ...fastifyRoute({ MALLOC_TRIM_THRESHOLD_: '134217728', MALLOC_MMAP_THRESHOLD_: '33554432' }),
  },
  {
    name: 'fastify-cpu',
    title: "A Fastify server's processor time for each real body. A second server with its own parser shows the noise",
    inputs: Object.keys(BODIES),
    apart: 'all inputs',
    pace: {
      full: { warmUpMs: 400, sampleMs: 60, rounds: 41, leastRounds: 21, budgetMs: 3500 },
      quick: { warmUpMs: 100, sampleMs: 40, rounds: 7, leastRounds: 5, budgetMs: 400 },
    },
    metrics: ['cpuMicros'],
    also: ['node'],
    expected: (input) => documentsOf(input).map(digestOf),
    ours: { parse: fastifyCpu('parse') },
    peers: { [OWN_PARSER]: fastifyCpu('fastify'), [OWN_PARSER_AGAIN]: fastifyCpu('fastify') },
    comparisons: [
      ...meanAndWorst({ of: 'parse', against: OWN_PARSER }, {}, { atLeast: 1 }),
      { of: OWN_PARSER_AGAIN, against: OWN_PARSER },
    ],
  },
];
