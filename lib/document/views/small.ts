/** Up to this many bytes, all the values are made in about the time that a view takes to give a few. */
export const SMALL_INPUT = 512;
