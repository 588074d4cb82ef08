import { execFile } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { IS_WINDOWS, tempDir } from "../../../tests/support.js";

const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));

/** Without peers, packing or another Node, so that nothing is installed. */
function bench(...flags) {
  const [dir, out] = [tempDir(), tempDir()];
  const args = [
    MAIN,
    "--quick",
    "--workspace",
    "--node",
    "current",
    "--subjects",
    "log,bare",
    "--dir",
    dir,
    "--out",
    out,
    ...flags,
  ];
  let child;
  const ended = new Promise((resolve) => {
    child = execFile(process.execPath, args, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
  return { dir, out, child, ended };
}

test("a run measures, reports and cleans up", async () => {
  const { dir, out, ended } = bench("--rows", "append-batch");
  const { code, stdout, stderr } = await ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(/× fastest peer +not measured/);
  const { rows, environment } = JSON.parse(readFileSync(join(out, "results.json"), "utf8"));
  expect(environment.node).toBe(process.versions.node);
  expect(rows[0].cases.map(({ name, figures }) => [name, figures.rate.median > 0])).toEqual([
    ["@log", true],
    ["bare loop", true],
  ]);
  expect(readdirSync(out).sort()).toEqual(["chart.svg", "results.json", "results.md"]);
  expect(readdirSync(dir)).toEqual([]);
});

test("a steady-state row reports its figures and targets", async () => {
  const { out, ended } = bench("--rows", "steady-flush");
  const { code, stdout, stderr } = await ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(/fsync \+5 ms, last to first +at least 0\.8 +[\d.]+ +(met|missed)/);
  const [row] = JSON.parse(readFileSync(join(out, "results.json"), "utf8")).rows;
  for (const { figures } of row.cases) {
    expect(Object.keys(figures)).toEqual(
      expect.arrayContaining(["first", "last", "rolls", "p999"]),
    );
  }
});

test("--profile writes a CPU profile of one case", async () => {
  // This case waits between records. One that is over in milliseconds may get no sample at all.
  const { out, ended } = bench("--profile", "follower-latency/same-process");
  expect((await ended).stdout).toMatch(/\d% {2}\S/);
  const profile = JSON.parse(
    readFileSync(join(out, "follower-latency.same-process.1.cpuprofile"), "utf8"),
  );
  expect(profile.nodes.length).toBeGreaterThan(0);
});

// On Windows one process cannot send another a signal that it may handle.
test.skipIf(IS_WINDOWS)("Ctrl-C leaves no data and no results, on another Node too", async () => {
  const node = join(tempDir(), "node");
  symlinkSync(process.execPath, node);
  const flags = ["--rows", "follower-latency", "--runs", "999", "--node", node];
  const { dir, out, child, ended } = bench(...flags);
  const hasLog = () =>
    readdirSync(dir, { recursive: true }).some((name) => name.endsWith(".store"));
  await vi
    .waitFor(() => expect(hasLog()).toBe(true), { timeout: 50_000, interval: 10 })
    .finally(() => child.kill("SIGINT"));
  expect((await ended).code).toBe(130);
  expect([...readdirSync(dir), ...readdirSync(out)]).toEqual([]);
});

test("a bad flag is named, with status 2", async () => {
  expect(await bench("--fast").ended).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("--fast"),
  });
});
