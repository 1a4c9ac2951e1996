// A filter names a few paths, which is a schema. So the core can write just those values of each record to a tape, by
// row templates where the records are regular. That tape is then a document like any other to the evaluator.
import { TapeDocument } from '../../document/tape-document.js';
import { Tag } from '../../engine/layout.js';
import type { Settings } from '../../input/options.js';
import type { Operand, Query, Test } from '../../query/syntax.js';
import { type Compiled, compile } from '../../schema/compile.js';
import { merge, type Need, schemaFor, WHOLE } from '../../schema/needs.js';
import type { SchemaNode } from '../../schema/schema.js';
import { ABSENT, type JsonType, NO_OWNER } from '../../values/abstract-document.js';
import { auxOf, isAbsent, lowOf, type Tape, tagOf } from '../../values/cell.js';

/** These keep the schema within its limits. A path needs its value whole from this depth on, and more paths all of it. */
const MOST_STEPS = 16;
const MOST_QUERIES = 256;

/** To know that an object is there, none of its members is needed. */
const PRESENCE: Need = { of: 'object', fields: new Map() };

/** A query can see nothing outside the value that these lead to. */
export function leadingNames({ segments }: Query): string[] {
  const names: string[] = [];
  for (const { isDescendant, selectors } of segments.slice(0, MOST_STEPS)) {
    if (isDescendant || selectors.length !== 1 || selectors[0].kind !== 'name') break;
    names.push(selectors[0].name);
  }
  return names;
}

/** `last` is what the query needs if it has only names. */
function needOfQuery(query: Query, last: Need): Need {
  const names = leadingNames(query);
  const within = (need: Need, name: string): Need => ({ of: 'object', fields: new Map([[name, need]]) });
  return names.reduceRight(within, names.length === query.segments.length ? last : WHOLE);
}

function needsOfOperand(operand: Operand): Need[] {
  if (operand.kind === 'literal') return [];
  return operand.kind === 'query' ? [needOfQuery(operand, WHOLE)] : needsOfOperand(operand.of);
}

function needsOf(test: Test): Need[] {
  switch (test.kind) {
    case 'query':
      return [needOfQuery(test, PRESENCE)];
    case 'comparison':
      return [test.left, test.right].flatMap(needsOfOperand);
    case '&&':
    case '||':
      return test.tests.flatMap(needsOf);
    case '!':
      return needsOf(test.test);
    default:
      return [test.text, test.pattern].flatMap(needsOfOperand);
  }
}

/** The program that accepts every value without a repeated key among those that the filters name, and keeps what they can see. */
export function compileProjection(tests: readonly Test[]): Compiled {
  const needs = tests.flatMap(needsOf);
  return compile(schemaFor(needs.length > MOST_QUERIES ? WHOLE : needs.reduce(merge, PRESENCE)));
}

/** The member of a projected object that is at this place among the keys of its schema. */
export function fieldOf(words: Int32Array, object: number, place: number): number {
  const cell = object + 1 + place;
  if (tagOf(words, cell) === Tag.Ref) return cell + lowOf(words, cell);
  return isAbsent(words, cell) ? ABSENT : cell;
}

/** A tape of that program. An object of which only some members are kept can be asked only for its type and for those. */
export class Projection extends TapeDocument {
  private readonly schemas: readonly SchemaNode[];

  constructor(tape: Tape, { schemas }: Compiled, settings: Settings) {
    super(tape, settings, NO_OWNER);
    this.schemas = schemas;
    this.defersErrors = true;
  }

  override type(node: number): JsonType {
    return tagOf(this.words, node) === Tag.Custom ? 'object' : super.type(node);
  }

  override member(object: number, key: string): number {
    const { words } = this;
    if (tagOf(words, object) !== Tag.Custom) return super.member(object, key);
    const place = this.schemas[auxOf(words, object)].keys.indexOf(key);
    return place < 0 ? ABSENT : fieldOf(words, object, place);
  }
}
