// Makes whole values out of the calls that give a document piece by piece, so that they can be compared with JSON.parse.
import { events, parsePartial } from 'skimjson';

/** A handler of events, and `result()` for the value that it has built. With `inParts`, it takes strings in parts. */
function builder(inParts) {
  const open = [{ entries: [] }];
  let text = '';
  const add = (value) => void open.at(-1).entries.push([open.at(-1).key, value]);
  const start = () => void open.push({ entries: [] });
  const handler = {
    startObject: start,
    startArray: start,
    endObject: () => add(Object.fromEntries(open.pop().entries)),
    endArray: () => add(open.pop().entries.map(([, value]) => value)),
    key(name) {
      open.at(-1).key = name;
    },
    value: add,
  };
  if (inParts) {
    handler.stringPart = (part, isLast) => {
      text += part;
      if (!isLast) return;
      add(text);
      text = '';
    };
  }
  return { handler, result: () => open[0].entries[0][1] };
}

export function fromEvents(input, options, inParts) {
  const { handler, result } = builder(inParts);
  events.parse(input, handler, options);
  return result();
}

/** `call` is `events.parseStream` or `events.parseFile`. The value is boxed in an array. */
export async function fromEventStream(call, source, options) {
  const { handler, result } = builder(true);
  await call(source, handler, options);
  return [result()];
}

/** The last value of `parsePartial`, boxed in an array. */
export async function lastPartial(chunks, options) {
  const box = [];
  for await (box[0] of parsePartial(chunks, options));
  return box;
}
