import { spawnSync } from "node:child_process";
import { step } from "../workspace.mjs";

/**
 * Installs those of Debian's packages that the machine lacks, through sudo unless this is root.
 * @param {string[]} names
 */
export function installDebianPackages(...names) {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  console.error(`Installing ${missing.join(", ")}`);
  aptGet("update");
  aptGet("install", "--yes", "--no-install-recommends", ...missing);
}

/** @param {string} name */
function isInstalled(name) {
  const { stdout } = spawnSync("dpkg-query", ["--status", name], { encoding: "utf8" });
  return /^Status: install ok installed$/m.test(stdout ?? "");
}

/** @param {string[]} args */
function aptGet(...args) {
  const command = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
  const patient = ["-o", "DPkg::Lock::Timeout=300"];
  step(process.getuid?.() === 0 ? "env" : "sudo", [...command, ...patient, ...args]);
}
