// What an example may use without declaring it: the package's exports, a few of Node's, some inputs and some files.
import fs from 'node:fs';
import { Readable, Writable } from 'node:stream';
import streams from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import * as skimjson from 'skimjson';

const LOG = '{"msg":"started","url":"/","responseTime":3}\n{"msg":"slow","url":"/report","responseTime":900}\n';
const USERS = '{"users":[{"name":"Ada"}]}';

const FILES = {
  'app.log': LOG,
  'app.log.gz': gzipSync(LOG),
  'dump.json.gz': gzipSync(USERS),
  'orders.json': '{"orders":[{"total":19.9,"customer":{"city":"Oslo"}},{"total":5,"customer":null}]}',
  'export.json': `{"data":${USERS}}`,
};

const makeContext = () => ({
  ...skimjson,
  createReadStream: fs.createReadStream,
  pipeline: streams.pipeline,
  body: Buffer.from(USERS),
  source: Readable.from([LOG]),
  sink: new Writable({ objectMode: true, write: (_record, _encoding, done) => done() }),
  response: new Response(LOG) as Response & { body: ReadableStream<Uint8Array> },
});

type Context = ReturnType<typeof makeContext>;

declare global {
  const { dom, isUtf8, isValid, kernels, minify, ndjson, ondemand, Parser, parse, t, validate }: Context;
  const { events, PartialParser, parsePartial }: Context;
  const { parseAsync, parseFile, JsonLimitError, JsonSyntaxError, JsonTypeError }: Context;
  const { edit, stringify, view }: Context;
  const { createReadStream, pipeline, body, source, sink, response }: Context;
}

/** Writes the files to the working folder. */
export function writeFiles(): void {
  for (const [name, content] of Object.entries(FILES)) fs.writeFileSync(name, content);
}

/** Streams can be read only once, so each example gets its own. */
export function renewGlobals(): void {
  Object.assign(globalThis, makeContext());
}
