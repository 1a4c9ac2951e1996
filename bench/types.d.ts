// biome-ignore-all lint/suspicious/noExplicitAny: answers and results are JSON of every shape

/** The package under test. */
export type Library = typeof import('../dist/index.js');

/** A node of an on-demand or DOM document of any shape. */
export type JsonValue = import('../dist/index.js').JsonValue;

/** One input file. Its contents are read on first use. */
export interface Input {
  name: string;
  path: string;
  size: number;
  /** Followed by padding, which C++ simdjson needs and skimjson does not look at. */
  readonly bytes: Buffer;
  /** What the generator of a generated file knows about it: the right answers. */
  readonly facts: any;
}

/** Measurements by metric name; lower is better for each. See report/format.mjs for the names. */
export type Figures = Record<string, number>;

/** One contender, set up for one input. Only `run` is timed; it may return a promise. */
export interface Trial {
  run(): unknown;
  /** Runs before each call and is not timed, in workloads that are measured apart. */
  prepare?(): void;
  /** The milliseconds spent since it was last asked. They count in place of the clock's, in workloads measured apart. */
  spentMs?(): Promise<number>;
  /** Turns what `run` returned into the answer that is checked. */
  answer?(result: any): unknown;
  /** Measurements that the trial makes itself, in cold workloads. One that is undefined is left out. */
  figures?(result?: any): Partial<Figures> | Promise<Figures>;
  close?(): unknown;
}

type Prepared = Trial | Trial['run'];
/** `inputs` names all that its process is to measure. */
export type Contender = (
  input: Input,
  library: Library,
  libraryPath: string,
  inputs: string[],
) => Prepared | Promise<Prepared>;

/** A number, one for each kernel that has a goal, or one for each major version of Node. */
export type Bound = number | Record<string, number> | ((major: number) => number);

/** How long a contender is measured on one input. Past `budgetMs`, the rounds after `leastRounds` are left out. */
export interface Pace {
  warmUpMs: number;
  sampleMs: number;
  rounds: number;
  leastRounds: number;
  budgetMs: number;
}

/** A figure to report, and its target if it has one. Over several inputs it is the geometric mean. */
export interface Comparison {
  of: string;
  /** Of several, the best on each input counts. Without it, the figure of `of` itself is judged. */
  against?: string | string[];
  /** Time by default. */
  metric?: string;
  /** Only this input counts. */
  input?: string;
  /** The worst input counts, in place of the mean. */
  worst?: boolean;
  /** Target for `against / of`: so many times as fast. */
  atLeast?: Bound;
  /** Target for `of / against`, or for `of` alone: a cost. */
  atMost?: Bound;
  /** A further goal for `atLeast`. */
  stretch?: Bound;
  /** Its bar's label, if it belongs in the chart. */
  chart?: string;
}

export interface Workload {
  name: string;
  /** What is measured, in Markdown. */
  title: string;
  inputs: string[];
  /** Inputs that a contender opens itself. */
  alsoReads?: string[];
  /** The kind of file that `--file` may put in place of the inputs. */
  accepts?: 'json' | 'ndjson';
  /** Makes each sample a first call in a new process, with this many samples. */
  cold?: number;
  /** One new process measures all the inputs of a cold workload, in place of one for each. */
  together?: boolean;
  /** Gives each contender a warm process of its own: one for all inputs, or a new one for each. */
  apart?: 'all inputs' | 'each input';
  /** In place of the usual pace of a workload that is measured apart. */
  pace?: Record<'full' | 'quick', Pace>;
  /** No contender makes garbage, so a short warm-up and short samples do. */
  garbageFree?: boolean;
  /** The figures to show; throughput by default. */
  metrics?: string[];
  /** Further runs: on the narrower kernels, on the newest Node, with the hand-over to JSON.parse off. */
  also?: ('kernels' | 'node' | 'handover')[];
  /** Peers that must be compiled, and what else must be there. */
  needs?: ('simdjson' | 'npm-simdjson' | 'wasm' | 'chromium')[];
  /** The right answer. */
  expected(input: Input): unknown;
  /** Answers are JSON values, and the order of their keys counts. */
  exact?: boolean;
  /** Applied to every answer and to the right one before they are compared. */
  normalize?(answer: any): unknown;
  ours: Record<string, Contender>;
  peers?: Record<string, Contender>;
  /** Peers that cannot read every input. Where one fails, that input is left out of its comparisons. */
  fallible?: string[];
  comparisons: Comparison[];
}

/** The conditions of one run of a workload. */
export interface Variant {
  node: string;
  kernel: string;
  handover: boolean;
}

/** What a measuring process is asked to do. */
export interface Task {
  workload: string;
  inputs: string[];
  contenders: string[];
  library: string;
  baseline?: string;
  quick: boolean;
  /** An earlier round has checked the same answers. */
  isChecked?: boolean;
}

/** A contender's medians on one input, or why it has none. */
export type Outcome = { figures: Figures; error?: undefined } | { figures?: undefined; error: string };

export interface Row {
  input: string;
  size: number;
  outcomes: Record<string, Outcome>;
}

export interface Result {
  workload: string;
  /** The version of Node, not its path. */
  node: string;
  kernel: string;
  handover: boolean;
  rows: Row[];
}

/** A result as it is kept in results.json. */
export interface Published extends Result {
  environment: Record<string, string>;
}

/** A comparison worked out on a result. */
export interface Verdict {
  comparison: Comparison;
  value: number;
  byInput: { input: string; value: number }[];
  worst: { input: string; value: number };
  bound?: number;
  stretch?: number;
  met?: boolean;
}

/** An estimate, and the range that holds the true value with 90% confidence. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

/** How one figure of a contender differs between two builds. Above 1, the build under test is better than the baseline. */
export interface Change {
  contender: string;
  metric: string;
  rounds: number;
  /** The geometric mean over the inputs. */
  mean: Estimate;
  byInput: ({ input: string } & Estimate)[];
}
