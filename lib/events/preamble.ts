// Passes what a language model writes before its JSON: prose, a code fence and `<think>` blocks.
import { Byte, isCloser, isOpener, isSpace } from '../engine/bytes.js';
import { describePlace, JsonSyntaxError } from '../errors/classes.js';
import type { Window } from '../stream/window.js';

const enum Stage {
  /** Only white space has come since the start of the line, a code fence or a `<think>` block. */
  Ready,
  /** A code fence may go on with more backticks, and with the name of a language. */
  Fence,
  Prose,
  Thinking,
}

const FENCE = '```';
const THINK = '<think>';
const THINK_END = '</think>';
const MARKDOWN = '`*_!^#@';
const LITERALS = ['true', 'false', 'null', 'NaN', 'Infinity'];

const isLetter = (byte: number): boolean => byte >= 0x80 || ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a);

export class Preamble {
  private readonly window: Window;
  private stage = Stage.Ready;
  /** The brackets that prose has left open, and its last two bytes apart from white space. */
  private depth = 0;
  private last = 0;
  private lastButOne = 0;
  /** Whether what has been looked at could only be told from more input. */
  private isUndecided = false;

  constructor(window: Window) {
    this.window = window;
  }

  /** Consumes what it can, and returns whether the window now begins with the document. Throws if none can come. */
  pass(): boolean {
    const { window } = this;
    let at = 0;
    this.isUndecided = false;
    while (at < window.size) {
      const size = this.step(at);
      if (size === 0) break;
      at += size;
    }
    window.consume(at);
    if (window.size === 0 && window.ended) throw this.explain();
    return window.size !== 0 && !this.isUndecided;
  }

  /** Returns how many bytes to pass. It is 0 at the document, and where more input is needed. */
  private step(at: number): number {
    const byte = this.window.at(at) as number;
    if (this.has(THINK_END, at)) return this.enter(Stage.Ready, THINK_END);
    if (this.stage === Stage.Thinking) return this.isUndecided ? 0 : 1;
    if (this.has(THINK, at)) return this.enter(Stage.Thinking, THINK);
    if (this.has(FENCE, at)) return this.enter(Stage.Fence, FENCE);
    const begins = this.stage !== Stage.Prose && isOpener(byte) && !this.isInsideJson && !this.isBracketedText(at);
    if (begins || this.isUndecided) return 0;
    if (!isSpace(byte)) this.takeProse(byte);
    else if (this.stage === Stage.Fence || byte === Byte.LineFeed || byte === Byte.CarriageReturn)
      this.stage = Stage.Ready;
    return 1;
  }

  private takeProse(byte: number): void {
    if (this.stage !== Stage.Fence || isOpener(byte)) this.stage = Stage.Prose;
    if (isOpener(byte)) this.depth++;
    if (isCloser(byte) && this.depth !== 0) this.depth--;
    this.lastButOne = this.last;
    this.last = byte;
  }

  /** JSON that has opened in the middle of a line is prose, and none of its parts may pass for the document. */
  private get isInsideJson(): boolean {
    const { last } = this;
    const followsKey = last === Byte.Colon && this.lastButOne === Byte.Quote;
    return this.depth !== 0 && (last === Byte.OpenBracket || last === Byte.Comma || followsKey);
  }

  private enter(stage: Stage, mark: string): number {
    this.stage = stage;
    this.depth = 0;
    return mark.length;
  }

  /** Such as a Markdown link. A brace is never taken for prose, so that a faulty object gets its own error. */
  private isBracketedText(at: number): boolean {
    if (this.window.at(at) !== Byte.OpenBracket) return false;
    const next = this.peek(at + 1);
    if (!isLetter(next)) return MARKDOWN.includes(String.fromCharCode(next));
    return !LITERALS.some((word) => this.has(word, at + 1) && !isLetter(this.peek(at + 1 + word.length)));
  }

  private has(word: string, at: number): boolean {
    for (let i = 0; i < word.length; i++) if (this.peek(at + i) !== word.charCodeAt(i)) return false;
    return true;
  }

  /** Gives 0 past the end. */
  private peek(at: number): number {
    const byte = this.window.at(at);
    if (byte === undefined && !this.window.ended) this.isUndecided = true;
    return byte ?? 0;
  }

  private explain(): JsonSyntaxError {
    const place = this.window.place.details();
    const [code, reason] =
      this.stage === Stage.Thinking
        ? (['TRUNCATED', `Expected ${THINK_END} but found the end of the input`] as const)
        : ([
            'EMPTY',
            'Expected an object or an array that begins a line or follows a code fence, but found the end of the input',
          ] as const);
    return new JsonSyntaxError(code, reason + describePlace(place), place);
  }
}
