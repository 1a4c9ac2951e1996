// A view of an object.
import { VALUE_BYTES } from '../../limits/allowance.js';
import { ENTRIES } from '../../limits/engine.js';
import { ABSENT, type Document } from '../../values/abstract-document.js';
import { KeyCount } from '../../values/key-count.js';
import { type PlainObject, setOwn } from '../../values/properties.js';
import { type Adopt, ContainerView, type Filler, NONE, type Reading } from './container.js';
import { LARGE, READ } from './costs.js';
import { ObjectTarget } from './target.js';

/** A member that the program has read or written. */
interface Member {
  readonly key: string;
  /** It is `ABSENT` for a member that the program has added. */
  readonly node: number;
  value: unknown;
  readonly before: Member | undefined;
}

/** Up to this many members are found sooner in their list than a `Map` is made. */
const FEW_MEMBERS = 12;

export class ObjectView extends ContainerView {
  private latest: Member | undefined;
  private count: number;
  private table: Map<string, Member> | undefined;

  constructor(reading: Reading, node: number) {
    super(reading, node, ObjectTarget);
    this.latest = this.table = undefined;
    this.count = 0;
  }

  /** An ordinary assignment needs no other member, so it does not fill the target. */
  override set(target: object, key: string | symbol, value: unknown, receiver: unknown): boolean {
    if (typeof key !== 'string' || receiver !== this.proxy || key in Object.prototype) {
      return super.set(target, key, value, receiver);
    }
    const known = this.find(key);
    if (known === undefined) this.keep(key, (this.reading as Reading).open().member(this.node, key), value);
    else known.value = value;
    return true;
  }

  protected own(reading: Reading, key: string): unknown {
    const known = this.find(key);
    if (known !== undefined) return known.value;
    const child = reading.open().member(this.node, key);
    reading.spend(READ);
    return child === ABSENT ? NONE : this.keep(key, child, reading.value(child));
  }

  protected hasOwn(reading: Reading, key: string): boolean {
    return this.find(key) !== undefined || reading.open().member(this.node, key) !== ABSENT;
  }

  protected isTouched(): boolean {
    return this.latest !== undefined;
  }

  protected filler(document: Document, object: PlainObject, adopt: Adopt): Filler {
    const { node } = this;
    const { allowance } = document;
    const span = document.span(node);
    const keyCount = span > LARGE ? KeyCount.of(object, span, allowance) : undefined;
    const members = this.members();
    // The members that the program has read or written are stored last. Until then, `null` keeps the place of a container
    // among them. A scalar is simply made again, which costs less than cutting a run in two.
    const given = new Set(
      members.map((member) => member.node).filter((at) => at !== ABSENT && document.isContainer(at)),
    );
    let count = 0;
    function put(key: string, value: unknown): void {
      count++;
      keyCount?.add(key);
      setOwn(object, key, value);
    }
    return {
      given: (child) => (given.has(child) ? null : undefined),
      add: (value, child, place) => put(document.keyOf(node, child, place), value),
      addAll(part) {
        const keys = Object.keys(part);
        allowance.count(keys.length * VALUE_BYTES);
        for (let place = 0; place < keys.length; place++) put(keys[place], (part as PlainObject)[keys[place]]);
      },
      finish() {
        for (const { key, value } of members) put(key, adopt(value));
        return count;
      },
    };
  }

  protected forgetChildren(): void {
    this.latest = this.table = undefined;
  }

  private find(key: string): Member | undefined {
    if (this.table !== undefined) return this.table.get(key);
    let member = this.latest;
    while (member !== undefined && member.key !== key) member = member.before;
    return member;
  }

  private keep(key: string, node: number, value: unknown): unknown {
    const member = { key, node, value, before: this.latest };
    if (this.count >= FEW_MEMBERS) this.addToTable(member);
    this.latest = member;
    this.count++;
    return value;
  }

  private addToTable(member: Member): void {
    this.table ??= new Map(this.members().map((known) => [known.key, known]));
    this.reading?.open().allowance.grow(ENTRIES, this.count);
    this.table.set(member.key, member);
  }

  /** In the order in which the program came to them. */
  private members(): Member[] {
    const members: Member[] = [];
    for (let member = this.latest; member !== undefined; member = member.before) members.push(member);
    return members.reverse();
  }
}
