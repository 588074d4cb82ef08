import { isPeer } from "../model.js";
import { describeRuns } from "./markdown.js";
import type { CaseResult, Report, RowResult } from "./results.js";
import type { Summary } from "./statistics.js";

const MARGIN = 24;
const HEADER_HEIGHT = 76;
const FOOTER_HEIGHT = 30;
const PANEL_WIDTH = 416;
const GUTTER = 24;
const TITLE_HEIGHT = 24;
const LINE_HEIGHT = 20;
const BAR_HEIGHT = 13;
const LABEL_WIDTH = 160;
const VALUE_WIDTH = 56;
const BAR_WIDTH = PANEL_WIDTH - LABEL_WIDTH - VALUE_WIDTH;
const WIDTH = 2 * MARGIN + 2 * PANEL_WIDTH + GUTTER;

/** The chart brings its own background: a page's theme need not be the one that the system prefers. */
const STYLE = `
text { font: 12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #1f2328 }
.heading { font-size: 17px; font-weight: bold }
.title { font-size: 13px; font-weight: bold }
.strong { font-weight: bold }
.quiet { fill: #59636e }
.card { fill: #ffffff; stroke: #d1d9e0 }
.log { fill: #0969da }
.peer { fill: #9aa4af }
.bare { fill: none; stroke: #818b98; stroke-dasharray: 3 2 }
.range { stroke: #1f2328 }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc }
  .quiet { fill: #9198a1 }
  .card { fill: #0d1117; stroke: #3d444d }
  .log { fill: #4493f8 }
  .peer { fill: #656c76 }
  .range { stroke: #f0f6fc }
}`;

interface Bar {
  of: CaseResult;
  figure: Summary;
}

interface Panel {
  title: string;
  bars: Bar[];
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${escaped(content)}</text>`;
}

function compact(value: number): string {
  return value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
}

/** Ours, then the peers from the fastest down, then the bare loops. */
function panelOf({ title, cases, metrics: [{ key }] }: RowResult): Panel {
  const rank = ({ of }: Bar) => (of.subject === "log" ? 0 : isPeer(of.subject) ? 1 : 2);
  const bars = cases.flatMap((of) => (of.figures[key] ? [{ of, figure: of.figures[key] }] : []));
  return {
    title,
    bars: bars.sort((a, b) => rank(a) - rank(b) || b.figure.median - a.figure.median),
  };
}

function drawBar({ of, figure }: Bar, y: number, top: number): string[] {
  const xOf = (value: number) => LABEL_WIDTH + (value / top) * BAR_WIDTH;
  const kind = isPeer(of.subject) ? "peer" : of.subject;
  const style = { log: 'class="strong"', peer: "", bare: 'class="quiet"' }[kind];
  const width = Math.max(1, xOf(figure.median) - LABEL_WIDTH).toFixed(1);
  const baseline = y + BAR_HEIGHT - 2;
  return [
    text(LABEL_WIDTH - 8, baseline, of.name, `text-anchor="end" ${style}`),
    `<rect class="${kind}" x="${LABEL_WIDTH}" y="${y}" width="${width}" height="${BAR_HEIGHT}"/>`,
    `<path class="range" d="M${xOf(figure.min).toFixed(1)} ${y + BAR_HEIGHT / 2}H${xOf(figure.max).toFixed(1)}"/>`,
    text(xOf(figure.max) + 6, baseline, compact(figure.median), style),
  ];
}

function drawPanel({ title, bars }: Panel, x: number, y: number): string[] {
  const top = Math.max(...bars.map(({ figure }) => figure.max));
  return [
    `<g transform="translate(${x} ${y})">`,
    text(0, 13, title, 'class="title"'),
    ...bars.flatMap((bar, at) => drawBar(bar, TITLE_HEIGHT + at * LINE_HEIGHT, top)),
    "</g>",
  ];
}

/** Two columns of bar charts, each on its own linear scale. `undefined` with nothing to draw. */
export function chartOf(report: Report): string | undefined {
  const panels = report.rows
    .filter(({ isHeadline }) => isHeadline)
    .map(panelOf)
    .filter(({ bars }) => bars.length > 0);
  if (panels.length === 0) return undefined;
  const body: string[] = [];
  let y = HEADER_HEIGHT;
  for (let at = 0; at < panels.length; at += 2) {
    const pair = panels.slice(at, at + 2);
    body.push(
      ...pair.flatMap((panel, side) => drawPanel(panel, MARGIN + side * (PANEL_WIDTH + GUTTER), y)),
    );
    y += TITLE_HEIGHT + Math.max(...pair.map(({ bars }) => bars.length)) * LINE_HEIGHT + GUTTER - 6;
  }
  const height = y + FOOTER_HEIGHT;
  const { cpu, cores, node, fileSystem } = report.environment;
  const heading = "Records a second, 100 bytes each";
  const spans = report.runs > 1 ? "; lines span the runs" : "";
  const legend = `${describeRuns(report)}${spans}. Each panel has its own scale. Longer is faster.`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}">`,
    `<title>${heading}: @log beside other embedded stores and bare system calls</title>`,
    `<style>${STYLE}\n</style>`,
    `<rect class="card" x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="8"/>`,
    text(MARGIN, 34, heading, 'class="heading"'),
    text(MARGIN, 54, legend, 'class="quiet"'),
    ...body,
    text(MARGIN, y + 10, `${cpu}, ${cores} cores, ${fileSystem}, Node ${node}`, 'class="quiet"'),
    "</svg>\n",
  ].join("\n");
}
