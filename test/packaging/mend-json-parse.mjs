// Repairs the oracle on Deno and Node 26.10. Once its V8 has seen a key with a backslash, JSON.parse can mistake another escaped key
// for that one: {"x":1,"\u0061":2} then has the keys x and \. Verdicts and scalars are right, so only containers are
// rebuilt here.
const engineParse = JSON.parse;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:"[\]{}]+/g;

function rebuild(text) {
  const open = [[]];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '[' || token === '{') {
      open.push([]);
      continue;
    }
    let value = token === ']' || token === '}' ? open.pop() : engineParse(token);
    if (token === '}')
      value = Object.fromEntries(value.flatMap((key, at, all) => (at % 2 ? [] : [[key, all[at + 1]]])));
    open.at(-1).push(value);
  }
  return open[0][0];
}

JSON.parse = (text, reviver) => {
  const value = engineParse(text, reviver);
  return reviver === undefined && String(text).includes('\\') ? rebuild(String(text)) : value;
};
