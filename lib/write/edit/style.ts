// Lays out what is put into a document the way that its neighbours are laid out. The margin of a value that does
// not begin a line, and whose key does not, is empty.
import { indentJson, type Style } from '../../document/indent.js';
import { host } from '../../engine/host.js';
import { byteString } from '../../input/wtf8.js';
import { type Attached, attach } from './attached.js';
import { type Child, Container, type Value } from './container.js';
import { type Gap, marginOf, openGap, plainGap, separatorLike, splitGap } from './gaps.js';
import { writeValue } from './output.js';
import { Excerpt, putByteString } from './text.js';

const USUAL_STEP = '  ';
const COMPACT: Style = { margin: '', step: USUAL_STEP, colon: ':' };

/** The style at a child, where `outer` is the style at its container. */
export function styleAt(container: Container, child: Child, outer: Style): Style {
  const margin = marginOf(child.gap);
  const closing = margin === '' ? '' : marginOf(container.lastGap) || outer.margin;
  const step = closing !== '' && margin.startsWith(closing) ? margin.slice(closing.length) : outer.step;
  const { colon } = child.name;
  if (/^[ \t]?:[ \t]?$/.test(colon)) return { margin, step, colon };
  // Other colons have comments or line breaks, or line up their values. An array has only its commas to go by.
  const isSpaced = colon !== '' || (outer.colon === ':' && outer.margin === '' && child.gap.space !== '');
  return { margin, step, colon: isSpaced ? ': ' : outer.colon };
}

/** The style at the root of a document, which its first child shows. */
export function styleOfDocument(root: Value): Style {
  const container = Container.open(root);
  if (container === undefined || container.length === 0) return COMPACT;
  const { margin, step, colon } = styleAt(container, container.child(0), COMPACT);
  return { margin: margin === '' ? '' : marginOf(container.lastGap) || margin.replace(/[ \t]+/, ''), step, colon };
}

/** The style for a value that replaces another, or joins it in an array. If that is on one line, so is the new one. */
export function styleBeside(model: Value, style: Style): Style {
  const container = style.margin === '' ? undefined : Container.open(model);
  if (container === undefined || container.length === 0 || marginOf(container.gap(0)) !== '') return style;
  const last = container.child(container.length - 1);
  const isBare = !container.isObject && container.length === 1;
  return { ...styleAt(container, last, isBare ? style : COMPACT), margin: '' };
}

/** Where a new child goes: the gaps around it, and its style. `outer` is the style at the container. */
export function makeRoom(container: Container, place: number, outer: Style): { gaps: [Gap, Gap]; style: Style } {
  const { length, lastGap } = container;
  if (length === 0) {
    const closing = marginOf(lastGap) || (outer.step === '' ? '' : outer.margin);
    const margin = closing === '' ? '' : marginOf({ ...lastGap, space: '' }) || closing + outer.step;
    // Where the document does not show how far it indents, a comment on a line of its own does.
    const step = (outer.margin === '' && margin.startsWith(closing) && margin.slice(closing.length)) || outer.step;
    const colon = margin !== '' && outer.margin === '' ? ': ' : outer.colon;
    return { gaps: openGap(lastGap, margin, closing), style: { margin, step, colon } };
  }
  const neighbour = container.child(Math.min(Math.max(place, 1), length - 1));
  const style = styleAt(container, neighbour, outer);
  const separator =
    length > 1
      ? separatorLike(neighbour.gap)
      : plainGap('', ',', style.margin || (style.colon.endsWith(' ') ? ' ' : ''));
  const gaps = splitGap(container.gap(place), separator, { isFirst: place === 0, isLast: place === length });
  return { gaps, style };
}

/** Whether minified JSON has anything to lay out. */
export function hasChildren(json: string): boolean {
  return json.length > 2 && (json[0] === '{' || json[0] === '[');
}

/** Makes a value of the draft from minified JSON, laid out in a style. */
export function layOut(json: string, { margin, step, colon }: Style): Excerpt {
  if (margin !== '' && step !== '') return Excerpt.of(indentJson(json, { margin, step, colon }));
  if (!colon.endsWith(' ')) return Excerpt.of(json);
  return Excerpt.of(indentJson(json, { margin: '', step: '', colon }, ', '));
}

/** A larger value keeps its indentation when it moves, so that the cost of a move or a copy is bounded. */
const LARGEST_REINDENTED = 16 << 10;

/** Gives the lines of a text another indentation, unless it is too large. */
function withOtherMargin(text: string, from: string, to: string): string {
  if (from === '' || to === '' || text.length > LARGEST_REINDENTED) return text;
  const lines = text.split(from);
  return lines.length * to.length > 16 * LARGEST_REINDENTED ? text : lines.join(to);
}

/** Prepares a value of the draft for another place in it. Only the indentation of its lines changes. */
export function reindent(value: Value, from: Style, to: Style): Value {
  if (from.margin === to.margin || from.margin === '' || to.margin === '' || value.size > LARGEST_REINDENTED)
    return value;
  const written = host.allocatePooled(value.size);
  writeValue(value, written, 0);
  const old = byteString(written);
  const text = withOtherMargin(old, from.margin, to.margin);
  if (text === old) return value;
  const bytes = host.allocatePooled(text.length);
  putByteString(text, bytes, 0);
  return Excerpt.of(bytes);
}

/** Puts the comments of a child that has moved between its new gaps, at the indentation that they have. */
export function withComments([before, after]: [Gap, Gap], comments: Attached): [Gap, Gap] {
  const [heading, ending] = [comments.heading, comments.ending].map((text) =>
    withOtherMargin(text, comments.margin, marginOf(before)),
  );
  return attach(before, after, { ...comments, heading, ending });
}
