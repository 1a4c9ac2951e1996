// With `comments: 'attached'`, the comment lines directly above a child and the comments on its last line are part of it.
// They leave the gaps around the child when it is removed, and join other gaps when it has moved.
import { isSpace } from '../../engine/bytes.js';
import {
  COMMENT_OR_COMMA,
  countBreaks,
  type Gap,
  hasBreak,
  hasComment,
  joinGaps,
  lastLine,
  marginOf,
  parseGap,
  type Standing,
  spaceAfterTail,
  withNotes,
} from './gaps.js';

/** The comments of a child. */
export interface Attached {
  /** Those before it, with the white space after them. */
  readonly heading: string;
  /** Those after it, with the white space before them, and whether the last is a `//` comment. */
  readonly ending: string;
  readonly isOpen: boolean;
  /** A line break with the indentation that they had. It is empty if they needed none. */
  readonly margin: string;
}

const COLON_OR_COMMENT = new RegExp(`${COMMENT_OR_COMMA.source}|: ?`, 'gs');

/** A comma that begins a line has the comments of two children before it. At the front, it is in nobody's way. */
function withCommaAtFront(gap: Gap, next: 'child' | 'closer'): Gap {
  const { lead, comma, tail, noteSpace, notes, space, heading = '' } = gap;
  if (!hasComment(lead) || !hasBreak(lead)) return gap;
  return parseGap(comma + lead + (tail + noteSpace + notes + space + heading).replace(/^[ \t]+/, ''), next);
}

/** Takes the heading of the next child out of the notes. Each gap of the text is searched in this way only once. */
function withHeading(given: Gap): Gap {
  const gap = withCommaAtFront(given, 'child');
  if (gap.heading !== undefined) return gap;
  const { notes, noteSpace, space } = gap;
  if (notes === '' || countBreaks(space) > 1) return { ...gap, heading: '' };
  // The heading begins after the last empty line.
  let rest = { notes: '', noteSpace: '', space: noteSpace, areNotesOpen: false };
  let start = 0;
  let lastEnd = 0;
  let areNotesOpen = false;
  for (const { 0: comment, index } of notes.matchAll(COMMENT_OR_COMMA)) {
    const between = notes.slice(lastEnd, index);
    if (countBreaks(between) > 1) {
      rest = { notes: notes.slice(0, lastEnd), noteSpace, space: between, areNotesOpen };
      start = index;
    }
    lastEnd = index + comment.length;
    areNotesOpen = comment[1] === '/';
  }
  return { ...gap, ...rest, heading: notes.slice(start) + space };
}

/** Parts the gap after a child from the comments on that child's last line. */
function withoutEnding(given: Gap, isLast: boolean): [Gap, ending: string, isOpen: boolean] {
  const gap = isLast ? withCommaAtFront(given, 'closer') : withHeading(given);
  const lead = hasComment(gap.lead) ? gap.lead.trimEnd() : '';
  const rest = { ...gap, lead: lead === '' ? gap.lead : '', tail: '', isTailOpen: false };
  // Nothing else can claim the comments in `[1, /* one */]`.
  if (!isLast || gap.notes === '' || hasBreak(gap.noteSpace)) return [rest, lead + gap.tail, gap.isTailOpen];
  const ending = lead + gap.tail + gap.noteSpace + gap.notes;
  return [{ ...rest, noteSpace: '', notes: '', areNotesOpen: false }, ending, gap.areNotesOpen];
}

/** Gives the last line of some white space another indentation, if both have a line break. */
function withMargin(space: string, margin: string): string {
  const old = lastLine(space);
  return old === '' || margin === '' ? space : space.slice(0, -old.length) + margin;
}

function withoutHeading(given: Gap): Gap {
  const gap = withHeading(given);
  return { ...gap, space: withMargin(gap.space, marginOf(gap)), heading: '' };
}

/** The comments of the child between `a` and `b`. Those in its `colon` join its heading. */
export function attachedBetween(a: Gap, colon: string, b: Gap, isLast: boolean): Attached {
  const before = withHeading(a);
  const [after, ending, isOpen] = withoutEnding(b, isLast);
  const inner = hasComment(colon) ? colon.replace(COLON_OR_COMMENT, (found) => (found[0] === '/' ? found : '')) : '';
  const margin = marginOf(before) || lastLine(spaceAfterTail(after));
  return { heading: before.heading + inner.trimStart(), ending, isOpen, margin };
}

/** Like `joinGaps`, and the comments of the child go with it. */
export function joinGapsWithout(a: Gap, b: Gap, standing: Standing): Gap {
  const [after] = withoutEnding(b, standing.isLast);
  const { heading = '' } = after;
  const joined = joinGaps(withoutHeading(a), after, standing);
  if (heading === '') return { ...joined, heading };
  const space = hasBreak(joined.space) ? withMargin(joined.space, lastLine(after.space)) : after.space;
  return { ...joined, space, heading };
}

/**
 * Makes room around a child that has been overwritten by one with these comments. Its own comments that are in the way
 * stay above it, among the notes, where a run of such moves does not search them again.
 */
export function makeWay(a: Gap, b: Gap, isLast: boolean, moved: Attached): [Gap, Gap] {
  const before = withHeading(a);
  const [after, ending] = moved.ending === '' ? [b, ''] : withoutEnding(b, isLast);
  if (moved.heading === '' && ending === '') return [before, after];
  const line = marginOf(before) || lastLine(spaceAfterTail(after)) || ' ';
  const old = before.heading + (ending && ending.trimStart() + line);
  let end = old.length;
  while (isSpace(old.charCodeAt(end - 1))) end--;
  const space = old.slice(end);
  return [
    old === '' ? before : { ...withNotes(before, old.slice(0, end), hasBreak(space)), space, heading: '' },
    after,
  ];
}

/** Puts comments into the gaps around a child that is new, or where way has been made for them. */
export function attach(a: Gap, b: Gap, { heading, ending, isOpen, margin }: Attached): [Gap, Gap] {
  const before = withHeading(a);
  const line = marginOf(before) || margin;
  const needsLine = line !== '' && hasBreak(heading) && !hasBreak(before.space);
  const headed = { ...before, space: needsLine ? line : before.space, heading: before.heading + heading };
  if (ending === '') return [headed, b];
  const endsLine = hasBreak(spaceAfterTail(b));
  if (!endsLine && !isOpen) return [headed, { ...b, lead: ending + b.lead }];
  const broken = endsLine ? {} : b.notes === '' ? { space: line } : { noteSpace: line };
  return [headed, { ...b, ...broken, tail: ending, isTailOpen: isOpen }];
}
