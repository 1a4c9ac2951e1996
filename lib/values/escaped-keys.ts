// Some releases of V8 from 14 on compare a key as it is written with one that an earlier object had in its place. So
// `JSON.parse` may read the key "\u0061" as "\\". Whether it does depends on all that the process has done, so no probe
// can rule it out, and text with such a key is never given to that engine.
import { Byte, isSpace } from '../engine/bytes.js';

/** Whether a key of valid JSON has an escape. It looks only at the quotes that follow a backslash. */
export function hasEscapedKey(text: string): boolean {
  for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at)) {
    let backslashes: number;
    do {
      at = text.indexOf('"', at + 1);
      if (at < 0) return false;
      for (backslashes = 0; text.charCodeAt(at - backslashes - 1) === Byte.Backslash; ) backslashes++;
    } while (backslashes % 2 === 1);
    let next = text.charCodeAt(++at);
    while (next <= Byte.Space && isSpace(next)) next = text.charCodeAt(++at);
    if (next === Byte.Colon) return true;
  }
  return false;
}
