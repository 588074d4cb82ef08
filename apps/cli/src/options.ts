// What the definitions of several verbs share.
import type { LogOptions } from "@log/log";
import { type Command, InvalidArgumentError, Option } from "commander";
import { bytesBetween } from "./quantities.js";

export interface ReportFlags {
  json?: boolean;
}

export interface LayoutFlags {
  compression?: "deflate" | "zstd";
  segmentSize?: number;
}

/** Adds a verb whose first argument is the log's directory. */
export function verb(program: Command, name: string, summary: string, examples: string[]): Command {
  const heading = examples.length === 1 ? "Example:" : "Examples:";
  return program
    .command(name)
    .summary(summary)
    .argument("<dir>", "the log's directory")
    .addHelpText("after", ["", heading, ...examples.map((example) => `  ${example}`)].join("\n"));
}

export const jsonReport = () => new Option("--json", "print the report as JSON");

export const consumerName = (description: string) =>
  new Option("--consumer <name>", description).argParser((name) => {
    // Most likely a shell variable that is not set.
    if (name === "") throw new InvalidArgumentError("Give a name that is not empty.");
    return name;
  });

export const compression = () =>
  new Option("--compression <method>", "compress what is written").choices(["deflate", "zstd"]);

export const segmentSize = () =>
  new Option("--segment-size <size>", "the size at which a segment is full").argParser(
    bytesBetween("1KiB", "1GiB"),
  );

export function layoutOf(flags: LayoutFlags): Pick<LogOptions, "compression" | "segmentBytes"> {
  return { compression: flags.compression, segmentBytes: flags.segmentSize };
}
