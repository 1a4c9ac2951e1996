// Recognises a long string input that is little but plain text, such as a map from names to messages. It has no keys or
// values to make only once, so encoding it for the core would be time lost.
const enum Byte {
  Backslash = 0x5c,
  Comma = 0x2c,
  Quote = 0x22,
}

/** On a shorter input, looking would cost too large a part of the call. */
const LEAST_LENGTH = 16 << 10;
/** With a container for fewer characters than this, objects that are alike make our reader the faster one. */
const CHARACTERS_PER_OPENER = 256;
const SAMPLES = 16;
const SAMPLE_LENGTH = 16;

/** Counts a character, and gives up with Infinity as soon as it is too common. */
function countRare(text: string, character: string, most: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) {
    if (++count > most || count > 8 + at / CHARACTERS_PER_OPENER) return Number.POSITIVE_INFINITY;
  }
  return count;
}

/** The engine is slow at escapes and at numbers. Numbers show as many commas that no quote or space follows. */
function hasEscapesOrNumbers(text: string): boolean {
  let found = 0;
  for (let sample = 1; sample <= SAMPLES; sample++) {
    const start = Math.floor((text.length * sample) / (SAMPLES + 1));
    let hasOne = false;
    for (let at = start; at < start + SAMPLE_LENGTH; at++) {
      const unit = text.charCodeAt(at);
      hasOne ||= unit === Byte.Backslash || (unit === Byte.Comma && text.charCodeAt(at + 1) > Byte.Quote);
    }
    if (hasOne) found++;
  }
  return found > SAMPLES / 2;
}

/** It is true only for text with at most `maxDepth` opening brackets, which therefore cannot be nested too deeply. */
export function isMostlyPlainText(text: string, maxDepth: number): boolean {
  if (text.length < LEAST_LENGTH) return false;
  const objects = countRare(text, '{', maxDepth);
  return objects <= maxDepth && objects + countRare(text, '[', maxDepth) <= maxDepth && !hasEscapesOrNumbers(text);
}
