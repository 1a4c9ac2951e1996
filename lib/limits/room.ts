// How much room the heap has.
import { host, MOST_KEPT } from '../engine/host.js';

/** This much may be taken without a look at the heap. While the heap has much room, looks are further apart. */
export const LOOK_BYTES = 4 << 20;

/** A share of the heap, less what is likely to be taken before the next look. */
export const shareOf = (limit: number, share: number): number => share * limit - LOOK_BYTES / 2;

/** Whether the heap has room for this much even if none of what it holds is garbage. */
export function surelyFits(bytes: number): boolean {
  if (host.heap.surelyHolds(bytes)) return true;
  const { used, limit } = host.heap.measure();
  return used + bytes <= shareOf(limit, MOST_KEPT);
}
