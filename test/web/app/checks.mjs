// What a page, a worker and Node each do with `skimjson/web`. The oracle is the runtime's own JSON.parse.
import { dom, init, isValid, kernels, minify, ndjson, ondemand, parse, parseAsync, t } from 'skimjson/web';

const encode = (text) => new TextEncoder().encode(text);
/** It tells -0 from 0, and an infinity from null. */
const show = (value) => JSON.stringify(value, (_, part) => (typeof part === 'number' ? `${part} ${1 / part}` : part));

function outcomeOf(action) {
  try {
    return show(action());
  } catch (error) {
    return error instanceof SyntaxError ? 'SyntaxError' : `${error}`;
  }
}

const READERS = {
  parse,
  dom: (input) => dom.parse(input).toJS(),
  ondemand: (input) => ondemand.parse(input).toJS(),
  schema: (input) => parse(input, { schema: t.unknown() }),
  minify: (input) => parse(minify(input)),
};

/** The readers and the texts on which the library and JSON.parse disagree. */
function disagreements(texts) {
  return texts.flatMap((text) => {
    const expected = outcomeOf(() => JSON.parse(text));
    const inputs = text.isWellFormed() ? [text, encode(text)] : [text];
    return Object.entries(READERS)
      .filter(([, read]) => inputs.some((input) => outcomeOf(() => read(input)) !== expected))
      .map(([name]) => `${name}: ${text.slice(0, 80)}`);
  });
}

function errorOf(action) {
  try {
    action();
  } catch ({ name, code, offset, line }) {
    return { name, code, offset, line };
  }
}

function inResizableMemory(text) {
  const bytes = new Uint8Array(new ArrayBuffer(text.length, { maxByteLength: 2 * text.length }));
  bytes.set(encode(text));
  return bytes;
}

/** `origin` serves the files that served.mjs makes. */
export async function runChecks(origin) {
  const early = errorOf(() => isValid('1'))?.code;
  await Promise.all([init(), init()]);
  const get = (path) => fetch(new URL(path, origin));

  const streamed = [];
  const schema = t.object({ id: t.integer(), text: t.string() });
  for await (const record of ndjson.parseStream((await get('records.ndjson')).body, { schema })) streamed.push(record);
  const piped = [];
  const reader = (await get('records.ndjson')).body.pipeThrough(ndjson.webTransform()).getReader();
  for (let step = await reader.read(); !step.done; step = await reader.read()) piped.push(step.value.id);
  const whole = await (await get('records.json')).arrayBuffer();
  const texts = await (await get('texts.json')).json();
  const digits = '1'.repeat(100);

  return {
    early,
    kernel: kernels.active,
    texts: texts.length,
    disagreements: disagreements(texts),
    streamed,
    piped,
    sliced: await parseAsync(whole),
    column: Array.from(parse(whole, { schema: t.columns({ id: t.number() }) }).id),
    bytes: [minify(encode('[ 1 ]')), ondemand.parse(whole).get(0).raw()].map((bytes) => bytes.constructor.name),
    resizable: [parse(inResizableMemory(digits)), ondemand.parse(inResizableMemory(digits)).toString()],
    error: errorOf(() => parse('[1,\n,2]')),
  };
}
