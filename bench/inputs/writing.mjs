// The generated inputs of the workloads that edit, write and read comments.
import { createRandom } from './generate.mjs';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';

/** An array of small records with 64-bit ids, about 160 bytes each. @param {number} count */
function ledger(count) {
  const { below, pick, word } = createRandom();
  const entries = Array.from({ length: count }, (_, index) => {
    const rest = JSON.stringify({
      account: word(LETTERS, 10),
      amount: below(1_000_000) / 100,
      currency: pick(['EUR', 'USD', 'JPY']),
      settled: below(4) > 0,
      memo: `${word(LETTERS, 5 + below(10))} ${pick(['rent', 'café', 'refund', 'fee'])}`,
      tags: [word(LETTERS, 4), word(LETTERS, 6)],
    });
    return `{"id":${2n ** 62n + BigInt(index) * 7919n},${rest.slice(1)}`;
  });
  return { text: `{"entries":[${entries}]}`, facts: {} };
}

/** A megabyte of settings as people write them: indented, with comments of both kinds and trailing commas. */
function settings() {
  const { below, pick, word } = createRandom();
  const prose = () => Array.from({ length: 2 + below(8) }, () => word(LETTERS, 2 + below(7))).join(' ');
  const value = () => pick(['true', `${below(500)}`, `"https://${word(LETTERS, 8)}.example/"`, '["src/**/*", "lib",]']);
  const names = Array.from({ length: 60 }, () => word(LETTERS, 6 + below(12)));
  /** @param {string} name */
  const option = (name) => {
    const above = pick(['', '', '', `    // ${prose()}\n`, `    /* ${prose()}\n       ${prose()} */\n`]);
    return `${above}    "${name}": ${value()},${below(5) === 0 ? ` // ${prose()}` : ''}\n`;
  };
  let text = '{\n';
  while (text.length < 1e6) {
    const options = names.filter(() => below(4) === 0).map(option);
    text += `  "${word(LETTERS, 12)}": {\n${options.join('')}  },\n`;
  }
  return { text: `${text}}\n`, facts: {} };
}

export const WRITING_GENERATORS = {
  ledger: () => ledger(140_000),
  'ledger-1MB': () => ledger(7000),
  'ledger-300B': () => ledger(2),
  settings,
};
