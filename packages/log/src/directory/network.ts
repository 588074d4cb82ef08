import type { Place } from "../arguments/settings.js";

/** The devices that have been warned of. */
const warned = new Set<bigint | undefined>();

/** Warns once for each file system that other machines may share. */
export function warnIfOnNetwork({ fs, dir }: Place): void {
  const name = fs.networkName?.(dir);
  if (name === undefined) return;
  const device = fs.inspect?.(dir)?.device;
  if (warned.has(device)) return;
  warned.add(device);
  process.emitWarning(
    `${dir} is on ${name}, which other machines may share. A log is safe there only if locks and syncs reach the server, and readers on other machines may see it late or fail.`,
    { code: "LOG_NETWORK_FILE_SYSTEM" },
  );
}
