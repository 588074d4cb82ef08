// From samples to what is reported. All of it is plain data, and goes into the JSON as it is.
import {
  type Case,
  type Condition,
  isPeer,
  type Metric,
  type Row,
  type Sample,
  type SubjectName,
  type Target,
} from "../model.js";
import type { Environment } from "./environment.js";
import { type Summary, summarize } from "./statistics.js";

export interface Measured {
  of: Case;
  samples: Sample[];
  skipped?: string | undefined;
  failed?: string | undefined;
}

export interface CaseResult extends Pick<Measured, "skipped" | "failed"> {
  name: string;
  subject: SubjectName;
  note?: string | undefined;
  /** By the metric's key. */
  figures: Record<string, Summary | undefined>;
}

export interface Verdict {
  target: Target;
  metric: Metric;
  status: "met" | "missed" | "not measured";
  /** The ratio of the medians or, for a target against nothing, the median. */
  value?: number;
  /** The case that the ratio is to. */
  rival?: string | undefined;
  /** Cases that might have been the fastest, and did not run. */
  without: string[];
  /** What is said of each of the target's conditions that a run broke. */
  broken: string[];
}

export interface RowResult extends Omit<Row, "cases" | "targets"> {
  cases: CaseResult[];
  verdicts: Verdict[];
}

export interface Report {
  startedAt: string;
  durationSeconds: number;
  isQuick: boolean;
  runs: number;
  environment: Environment;
  rows: RowResult[];
}

/** `row` is whole, while `measured` lacks the cases that a filter left out. */
export function resultOf(row: Row, measured: Measured[]): RowResult {
  const { cases: _, targets = [], ...description } = row;
  const cases = measured.map(({ of: { name, subject, note }, samples, skipped, failed }) => {
    const figures = row.metrics.map(({ key }) => [
      key,
      summarize(samples.flatMap((sample) => sample[key] ?? [])),
    ]);
    return { name, subject, note, skipped, failed, figures: Object.fromEntries(figures) };
  });
  return { ...description, cases, verdicts: targets.map((target) => judge(target, row, cases)) };
}

function rivalsOf({ against }: Target, row: Row): string[] {
  if (typeof against !== "string") return against === undefined ? [] : [against.name];
  const wanted = against === "fastest bare loop" ? "bare" : against;
  const isRival = ({ subject }: Case) =>
    wanted === "fastest peer" ? isPeer(subject) : subject === wanted;
  return row.cases.filter(isRival).map(({ name }) => name);
}

function judge(target: Target, row: Row, cases: CaseResult[]): Verdict {
  const metric = row.metrics.find(({ key }) => key === target.metric) ?? row.metrics[0];
  const medianOf = (name: string | undefined) =>
    cases.find((one) => one.name === name)?.figures[metric.key]?.median;
  const rivals = rivalsOf(target, row);
  const without = rivals.filter((name) => medianOf(name) === undefined);
  const [rival] = rivals
    .filter((name) => !without.includes(name))
    .sort((a, b) => (medianOf(b) ?? 0) - (medianOf(a) ?? 0));
  const ours = medianOf(target.of);
  const theirs = target.against === undefined ? 1 : medianOf(rival);
  if (ours === undefined || theirs === undefined)
    return { target, metric, status: "not measured", without, broken: [] };
  const value = ours / theirs;
  const figures = cases.find(({ name }) => name === target.of)?.figures ?? {};
  const broken = (target.provided ?? [])
    .filter((condition) => !holds(condition, figures[condition.metric]))
    .map(({ otherwise }) => otherwise);
  const status = meets(value, target) && broken.length === 0 ? "met" : "missed";
  return { target, metric, status, value, rival, without, broken };
}

function holds(condition: Condition, figure: Summary | undefined): boolean {
  const worst = condition.bound === "at least" ? figure?.min : figure?.max;
  return meets(worst ?? 0, condition);
}

function meets(value: number, target: Pick<Target, "bound" | "value">): boolean {
  if (target.bound === "at least") return value >= target.value;
  return target.bound === "at most" ? value <= target.value : value < target.value;
}
