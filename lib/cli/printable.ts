// Makes text from a file safe to show on a terminal.
import { unprintable } from '../errors/classes.js';

export function printable(text: string): string {
  return text.replace(unprintable(), (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3ffff}]/u;

/** About how many columns a terminal gives to printable text. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += /\p{M}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return width;
}
