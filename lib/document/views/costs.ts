// When a view makes a container plain, and when it puts that off behind a proxy. All figures are in the unit of
// `Document.weight`, and were set by the workloads `view-*` of the benchmark.
import { ABSENT, type Document } from '../../values/abstract-document.js';

/** What it costs to find and decode one child through a proxy. */
export const READ = 24;

/** A heavier container is never made plain on a guess. That is about 2 MB of typical JSON. */
export const LARGE = 1 << 19;

/** A container of up to this weight costs hardly more to make than to read once through a proxy. */
const TINY = 8;

/** An array of up to this weight is made plain when it is read, if a loop through a proxy would cost more. */
const MEDIUM = 1 << 14;

/** Listing a child through a proxy costs little beside making that child, if the child has this weight. */
const HEAVY_CHILD = 128;

/** A lighter child of a large container is made with its neighbours, since alone it would cost much more. */
const LEAST_PUT_OFF = 1024;

/** Whether the children of a container weigh less than `mean` on average. */
function hasLightChildren(document: Document, container: number, weight: number, mean: number): boolean {
  let child = document.firstChild(container);
  for (let place = 0; child !== ABSENT; child = document.nextChild(container, child, place++)) {
    if ((place + 1) * mean > weight) return true;
  }
  return false;
}

/** Whether a container that the program has read is made plain at once. */
export function isPlainAtOnce(document: Document, container: number, isArray: boolean): boolean {
  const span = document.span(container);
  if (span > (isArray ? MEDIUM : TINY)) return false;
  const weight = document.weight(container);
  return weight <= TINY || (isArray && weight <= MEDIUM && hasLightChildren(document, container, weight, READ));
}

/** Whether a child of a large container is left unread when that container is filled. */
export function isWorthPuttingOff(document: Document, child: number, weight: number): boolean {
  if (weight > LARGE) return true;
  return (
    weight > LEAST_PUT_OFF && document.isContainer(child) && !hasLightChildren(document, child, weight, HEAVY_CHILD)
  );
}
