// A gap is the text between two children of a container, or between a child and a bracket: white space, comments and
// at most one comma. Adding a child splits a gap, and removing one joins two. Neither loses a comment.
//
//   "a": 1 , // about a⏎  // about b⏎  "b": 2
//         │││          │  │         └ space
//         │││          │  └ notes
//         │││          └ noteSpace
//         ││└ tail
//         │└ comma
//         └ lead
//
// Each character of these strings is one byte of the text.

export interface Gap {
  /** All that comes before the comma. */
  readonly lead: string;
  readonly comma: '' | ',';
  /** The comments that end the line of the token before, with the space before them. */
  readonly tail: string;
  /** The white space between the tail and the notes. It is empty if there are no notes. */
  readonly noteSpace: string;
  /** The other comments. Removals make them grow, so they are never searched. */
  readonly notes: string;
  readonly space: string;
  /** Whether the tail, and the notes, end with a `//` comment, which a line break must follow. */
  readonly isTailOpen: boolean;
  readonly areNotesOpen: boolean;
  /** The comments that are part of the next child, with the space after them, once they have been taken out of the notes. */
  readonly heading: string | undefined;
}

export const COMMENT_OR_COMMA = /\/\/[^\r\n]*|\/\*.*?\*\/|,/gs;

export function plainGap(lead: string, comma: Gap['comma'], space: string): Gap {
  return {
    lead,
    comma,
    tail: '',
    noteSpace: '',
    notes: '',
    space,
    isTailOpen: false,
    areNotesOpen: false,
    heading: undefined,
  };
}

export function gapSize({ lead, comma, tail, noteSpace, notes, space, heading = '' }: Gap): number {
  return lead.length + comma.length + tail.length + noteSpace.length + notes.length + space.length + heading.length;
}

export function hasBreak(text: string): boolean {
  return text.includes('\n') || text.includes('\r');
}

/** Where the notes of a gap would begin if they began with a certain comment, and how its tail would then end. */
interface Note {
  readonly start: number;
  readonly tailEnd: number;
  readonly isTailOpen: boolean;
}

/** Splits the text of a gap into its parts. `next` is what follows the gap. */
export function parseGap(text: string, next: 'child' | 'closer'): Gap {
  if (!text.includes('/')) {
    const comma = text.indexOf(',');
    return comma < 0 ? plainGap('', '', text) : plainGap(text.slice(0, comma), ',', text.slice(comma + 1));
  }
  // A gap may have millions of comments, so only what is needed of them is kept.
  let comma = -1;
  /** The first comment after the comma, and the first of those that comes after a line break. */
  let first: Note | undefined;
  let firstOnNewLine: Note | undefined;
  let lastEnd = 0;
  let isOpen = false;
  for (const { 0: token, index } of text.matchAll(COMMENT_OR_COMMA)) {
    if (token === ',') {
      comma = index;
      first = firstOnNewLine = undefined;
    } else if (firstOnNewLine === undefined) {
      const note = { start: index, tailEnd: lastEnd, isTailOpen: isOpen };
      first ??= note;
      if (hasBreak(text.slice(lastEnd, index))) firstOnNewLine = note;
    }
    lastEnd = index + token.length;
    isOpen = token[1] === '/';
  }
  const space = text.slice(lastEnd);
  // In `[1 /* one */]` a new comma belongs after the comment.
  if (comma < 0 && next === 'closer' && !hasBreak(text)) return plainGap(text.slice(0, lastEnd), '', space);
  const none = { start: lastEnd, tailEnd: lastEnd, isTailOpen: isOpen };
  // Comments on a line that goes on to the next child are about that child.
  const { start, tailEnd, isTailOpen } = firstOnNewLine ?? (hasBreak(space) ? none : (first ?? none));
  return {
    lead: comma < 0 ? '' : text.slice(0, comma),
    comma: comma < 0 ? '' : ',',
    tail: text.slice(comma + 1, tailEnd),
    noteSpace: text.slice(tailEnd, start),
    notes: text.slice(start, lastEnd),
    space,
    isTailOpen,
    areNotesOpen: start < lastEnd && isOpen,
    heading: undefined,
  };
}

/** The last line break of some white space, with the indentation after it. It is empty if there is none. */
export function lastLine(space: string): string {
  const at = Math.max(space.lastIndexOf('\n'), space.lastIndexOf('\r'));
  return at < 0 ? '' : space.slice(space[at] === '\n' && space[at - 1] === '\r' ? at - 1 : at);
}

/** The line break and indentation of what follows the gap, or nothing if that does not begin a line. */
export function marginOf({ noteSpace, space, heading }: Gap): string {
  return (heading && lastLine(heading.slice(heading.trimEnd().length))) || lastLine(space) || lastLine(noteSpace);
}

export const hasComment = (lead: string): boolean => lead.includes('/');
export const spaceAfterTail = (gap: Gap): string => (gap.notes === '' ? gap.space : gap.noteSpace);

export function countBreaks(space: string): number {
  let count = 0;
  for (let at = 0; at < space.length; at++)
    if (space[at] === '\n' || (space[at] === '\r' && space[at + 1] !== '\n')) count++;
  return count;
}

/** The white space to put after some comments: `wanted`, unless a `//` comment would then run on. */
function spaceAfter(isOpen: boolean, wanted: string, present: string): string {
  if (!isOpen) return wanted;
  return hasBreak(wanted) ? wanted.replace(/^[ \t]+/, '') : present;
}

function withSpace(gap: Gap, wanted: string): Gap {
  return { ...gap, space: spaceAfter(gap.notes === '' ? gap.isTailOpen : gap.areNotesOpen, wanted, gap.space) };
}

/** The gap with more comments at its end, where its white space is now. The result has no white space at its end. */
export function withNotes(gap: Gap, notes: string, areNotesOpen: boolean): Gap {
  return gap.notes === ''
    ? { ...gap, noteSpace: gap.space, notes, space: '', areNotesOpen }
    : { ...gap, notes: gap.notes + gap.space + notes, space: '', areNotesOpen };
}

/** Where a child stands among the others. */
export interface Standing {
  readonly isFirst: boolean;
  readonly isLast: boolean;
}

/** The gap that is left when the child between `a` and `b` is removed. */
export function joinGaps(a: Gap, b: Gap, { isFirst, isLast }: Standing): Gap {
  const comma = isLast && !isFirst ? b.comma : a.comma;
  const kept = { ...a, comma, lead: comma === '' && !hasComment(a.lead) ? '' : a.lead };
  // The comments that followed the child on its line take its place.
  const orphans = ((hasComment(b.lead) ? b.lead : '') + b.tail).trimStart();
  if (orphans !== '') {
    const isOpen = b.notes === '' ? b.isTailOpen : b.areNotesOpen;
    return { ...withNotes(kept, orphans + b.noteSpace + b.notes, isOpen), space: b.space };
  }
  const following = spaceAfterTail(b);
  const prefersFollowing = isLast || (!isFirst && countBreaks(following) > countBreaks(a.space));
  const joined = prefersFollowing ? withSpace(kept, following) : kept;
  if (b.notes !== '') return { ...withNotes(joined, b.notes, b.areNotesOpen), space: b.space };
  return isFirst && isLast && gapSize(joined) === joined.space.length ? plainGap('', '', '') : joined;
}

/** A gap like this one between two children, without its comments and empty lines. */
export function separatorLike(gap: Gap): Gap {
  return plainGap(hasComment(gap.lead) ? '' : gap.lead, ',', marginOf(gap) || spaceAfterTail(gap));
}

/** The gaps before and after a new child that has siblings. Comments stay with the children that they are about. */
export function splitGap(gap: Gap, separator: Gap, { isFirst, isLast }: Standing): [Gap, Gap] {
  const head = { ...gap, noteSpace: '', notes: '', space: spaceAfterTail(gap), areNotesOpen: false, heading: '' };
  const rest = { ...gap, lead: isLast ? '' : separator.lead, tail: '', isTailOpen: false };
  if (isFirst) {
    const spaced = gap.notes === '' ? { space: separator.space } : { noteSpace: separator.space };
    return [head, { ...rest, comma: ',', ...spaced }];
  }
  const lead = gap.lead === '' && gap.tail === '' ? separator.lead : gap.lead;
  return [withSpace({ ...head, lead, comma: ',' }, separator.space), rest];
}

/** The gaps around the first child of an empty container. Margins are empty if it is to stay on one line. */
export function openGap(gap: Gap, innerMargin: string, outerMargin: string): [Gap, Gap] {
  // The comments that are there are not about the new child.
  const before = { ...gap, heading: '' };
  if (innerMargin === '') return [before, plainGap('', '', gap.space)];
  return [withSpace(before, innerMargin), plainGap('', '', outerMargin)];
}
