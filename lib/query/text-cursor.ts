/** Brackets in a path or a pattern may nest this deep. Parsing and evaluation recurse over them. */
export const MAX_NESTING = 128;

/** A place in a short text, for a parser to move on from. */
export class TextCursor {
  protected readonly text: string;
  protected at = 0;

  constructor(text: string) {
    this.text = text;
  }

  /** Moves past `token` if it comes next. */
  protected eat(token: string): boolean {
    if (!this.text.startsWith(token, this.at)) return false;
    this.at += token.length;
    return true;
  }

  /** Moves past what a sticky pattern matches here, and returns it. */
  protected take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const token = pattern.exec(this.text)?.[0];
    this.at += token?.length ?? 0;
    return token;
  }
}
