// Every workload, in the order in which they run and are published.
import command from './command.mjs';
import memory from './memory.mjs';
import metOnce from './met-once.mjs';
import once from './once.mjs';
import payloads from './payloads.mjs';
import pieces from './pieces.mjs';
import real from './real.mjs';
import rows from './rows.mjs';
import scan from './scan.mjs';
import schemas from './schemas.mjs';
import server from './server.mjs';
import streams from './streams.mjs';
import twitter from './twitter.mjs';
import values from './values.mjs';
import views from './views.mjs';
import wasm from './wasm.mjs';
import writing from './writing.mjs';

/** By the heading that they are published under. */
export const GROUPS = {
  'Plain values from input that is met once, and from small documents': metOnce,
  'Plain values from input that is repeated': real,
  'Views, in code that was written for JSON.parse': views,
  'Scanning and reading on demand': scan,
  'A large document, opened once': once,
  'Whole documents': values,
  'Schemas, columns and JSONPath': schemas,
  'Unions and zod schemas': payloads,
  'A column of rows': rows,
  "simdjson's twitter jobs": twitter,
  Streams: streams,
  'One document as it passes': pieces,
  'Editing, writing and comments': writing,
  Servers: server,
  WebAssembly: wasm,
  'The command': command,
  'Memory and scaling': memory,
};

export const WORKLOADS = Object.values(GROUPS).flat();

/** @param {string} name */
export function workloadNamed(name) {
  const workload = WORKLOADS.find((candidate) => candidate.name === name);
  if (!workload) throw new Error(`No workload is named ${name}`);
  return workload;
}
