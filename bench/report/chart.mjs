// The chart: one bar for each comparison that has a `chart` label, on a logarithmic scale around a draw.
import { WORKLOADS } from '../workloads/index.mjs';
import { conditions, figure } from './format.mjs';
import { byMachine } from './markdown.mjs';
import { verdictsOf } from './verdicts.mjs';

/** @import { Labelled } from './markdown.mjs' */
/** @typedef {{ label: string, peer: string, value: number, result: Labelled, isOnce: boolean }} Bar */

const WIDTH = 880;
const MARGIN = 20;
const MACHINE_X = 260;
const PEER_X = 280;
const PLOT = { left: 500, right: WIDTH - 64, top: 72 };
const ROW = 24;
const KEY_ROW = 18;
const COLOURS = { text: '#1f2328', faint: '#59636e', grid: '#d1d9e0', win: '#0969da', loss: '#bc4c00' };

/** @param {string} text */
const escapeXml = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** @param {number} x @param {number} y @param {string} content @param {string} [attributes] */
const text = (x, y, content, attributes = '') =>
  `<text x="${x.toFixed(1)}" y="${y}"${attributes && ` ${attributes}`}>${escapeXml(content)}</text>`;

/** From each workload's first result, which is the one under default conditions. @param {Labelled[]} results @returns {Bar[]} */
function barsOf(results) {
  return WORKLOADS.flatMap((workload) => {
    const result = results.find((candidate) => candidate.workload === workload.name);
    if (!result) return [];
    const isOnce = workload.cold !== undefined;
    return verdictsOf(workload, result).flatMap(({ comparison: { chart, against = '' }, value }) =>
      chart
        ? [
            {
              label: chart,
              peer: Array.isArray(against) ? 'JSON.parse + fastest package' : against,
              value,
              result,
              isOnce,
            },
          ]
        : [],
    );
  });
}

/** @param {Bar} bar @param {number} y @param {(value: number) => number} scale */
function drawBar({ label, peer, value, result }, y, scale) {
  const [left, right] = [scale(Math.min(value, 1)), scale(Math.max(value, 1))];
  const fill = value < 1 ? COLOURS.loss : COLOURS.win;
  return [
    text(MARGIN, y, label),
    text(MACHINE_X, y, result.machine, `fill="${COLOURS.faint}"`),
    text(PEER_X, y, peer, `fill="${COLOURS.faint}"`),
    `<rect x="${left.toFixed(1)}" y="${y - 12}" width="${(right - left).toFixed(1)}" height="15" fill="${fill}"/>`,
    text(right + 6, y, `${figure(value)}×`, 'font-weight="bold"'),
  ];
}

/** @param {Labelled[]} results */
export function drawChart(results) {
  const bars = barsOf(results);
  const powers = bars.map(({ value }) => Math.log2(value));
  const [low, high] = [Math.floor(Math.min(-1, ...powers)), Math.ceil(Math.max(1, ...powers))];
  /** @param {number} value */
  const scale = (value) => PLOT.left + ((Math.log2(value) - low) / (high - low)) * (PLOT.right - PLOT.left);
  /** @param {Bar} bar */
  const isNative = ({ peer }) => peer.startsWith('simdjson');

  const rows = [];
  let y = PLOT.top;
  for (const [heading, group] of Object.entries({
    'Input that is met once': bars.filter((bar) => bar.isOnce),
    'Repeated input, beside what a Node program would use': bars.filter((bar) => !bar.isOnce && !isNative(bar)),
    'Repeated input, beside C++ simdjson': bars.filter((bar) => !bar.isOnce && isNative(bar)),
  })) {
    if (group.length === 0) continue;
    y += ROW;
    rows.push(text(MARGIN, y - 4, heading, 'font-weight="bold"'));
    for (const bar of group) {
      y += ROW;
      rows.push(...drawBar(bar, y - 4, scale));
    }
    y += ROW / 2;
  }

  const grid = Array.from({ length: high - low + 1 }, (_, step) => 2 ** (low + step)).flatMap((value) => {
    const x = scale(value).toFixed(1);
    return [
      `<line x1="${x}" x2="${x}" y1="${PLOT.top}" y2="${y}" stroke="${value === 1 ? COLOURS.faint : COLOURS.grid}"/>`,
      text(
        scale(value),
        y + 16,
        value < 1 ? `1/${1 / value}` : `${value}×`,
        `text-anchor="middle" fill="${COLOURS.faint}"`,
      ),
    ];
  });
  const key = byMachine(bars.map(({ result }) => result)).map(([letter, own], line) => {
    const runs = [...new Set(own.map(conditions))].join('; ');
    return text(
      MARGIN,
      y + 42 + line * KEY_ROW,
      `${letter}: ${own[0].environment.Processor}; ${runs}`,
      `fill="${COLOURS.faint}"`,
    );
  });
  const height = y + 42 + key.length * KEY_ROW;
  const title = "skimjson's speed as a multiple of each peer's";
  const where = 'Logarithmic scale; 1× is a draw. The letter names the machine.';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" role="img"`,
    ` font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${COLOURS.text}">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`,
    text(MARGIN, 32, title, 'font-size="17" font-weight="bold"'),
    text(MARGIN, 53, where, `fill="${COLOURS.faint}"`),
    ...grid,
    ...rows,
    ...key,
    '</svg>\n',
  ].join('\n');
}
