// Reads the dates and numbers that documents keep inside strings. The core has its own way, in generic/schema_scalars.h.
import { isScalarText } from '../input/read.js';
import type { Document } from '../values/abstract-document.js';
import { invalidValue } from '../values/type-errors.js';
import { bigintOf, integerOf } from '../values/whole-numbers.js';

/** Of all scalars, only a number begins so. It may have no white space around it. */
const LIKE_NUMBER = /^[-\dNI]\S*$/;

/** The string must hold exactly what would be a number without the quotes. */
function numberTextIn(document: Document, node: number): string {
  const text = document.string(node);
  if (LIKE_NUMBER.test(text) && isScalarText(text, document.settings.flags)) return text;
  throw invalidValue(document, node, 'a number in the string');
}

export const quotedNumber = (document: Document, node: number): number => Number(numberTextIn(document, node));

export const quotedInteger = (document: Document, node: number): number =>
  integerOf(document, node, numberTextIn(document, node));

export const quotedBigInt = (document: Document, node: number): bigint =>
  bigintOf(document, node, numberTextIn(document, node));

/** RFC 3339's `full-date` or `date-time`. A `Date` can hold neither a leap second nor more than milliseconds. */
const DATE =
  /^(\d{4})-(\d\d)-(\d\d)(?:[Tt]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,3})\d*)?(?:[Zz]|([+-])([01]\d|2[0-3]):([0-5]\d)))?$/;

export function dateIn(document: Document, node: number): Date {
  const parts = DATE.exec(document.string(node));
  if (parts !== null) {
    const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = '', sign, zoneHour = 0, zoneMinute = 0] =
      parts;
    const date = new Date(0);
    date.setUTCFullYear(+year, +month - 1, +day);
    // A day that does not exist has moved to another month.
    if (date.getUTCMonth() === +month - 1) {
      const offset = (sign === '-' ? -1 : 1) * (60 * +zoneHour + +zoneMinute);
      date.setUTCHours(+hour, +minute - offset, +second, +fraction.padEnd(3, '0'));
      return date;
    }
  }
  throw invalidValue(document, node, 'a date such as "2024-02-29" or "2024-02-29T13:30:00Z"');
}
