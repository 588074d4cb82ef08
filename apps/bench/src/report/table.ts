export interface Column {
  heading: string;
  isNumeric?: boolean;
}

export interface Table {
  columns: Column[];
  lines: string[][];
}

/** The headings and then the lines, padded to align, less the columns that are empty. */
function layOut({ columns, lines }: Table): { kept: Column[]; cells: string[][] } {
  const kept = columns
    .map((column, at) => ({ ...column, texts: lines.map((line) => line[at] ?? "") }))
    .filter(({ texts }) => texts.some((text) => text !== ""));
  const padded = kept.map(({ heading, isNumeric, texts }) => {
    const width = Math.max(3, heading.length, ...texts.map((text) => text.length));
    return [heading, ...texts].map((text) =>
      isNumeric ? text.padStart(width) : text.padEnd(width),
    );
  });
  const cells = Array.from({ length: lines.length + 1 }, (_, at) =>
    padded.map((texts) => texts[at] ?? ""),
  );
  return { kept, cells };
}

export function asText(table: Table): string {
  return layOut(table)
    .cells.map((line) => `  ${line.join("   ")}`.trimEnd())
    .join("\n");
}

export function asMarkdown({ columns, lines }: Table): string {
  const escaped = lines.map((line) => line.map((text) => text.replace(/[\\|<*_]/g, "\\$&")));
  const { kept, cells } = layOut({ columns, lines: escaped });
  const [headings = [], ...body] = cells;
  const rule = headings.map(({ length }, at) =>
    (kept[at]?.isNumeric ? ":" : "").padStart(length, "-"),
  );
  return [headings, rule, ...body].map((line) => `| ${line.join(" | ")} |`).join("\n");
}
