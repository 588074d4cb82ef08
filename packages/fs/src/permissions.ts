// What to tell somebody whose runtime, and not whose system, has refused a call.

/** Node's error has `permission`, except for a call that the permission model disables outright. */
interface Denial extends NodeJS.ErrnoException {
  permission?: string;
}

/** By the permission that Node says is lacking. Release 20 does not name the flag itself. */
const NODE_ADVICE: Record<string, string> = {
  FileSystemRead: "Allow this path with --allow-fs-read.",
  FileSystemWrite: "Allow this path with --allow-fs-write.",
  FileSystem: "Allow this path with --allow-fs-read and --allow-fs-write.",
  Net: "A shared log needs --allow-net for its local socket.",
  ChildProcess:
    "Use --allow-addons, so that koffi can take the lock. Without koffi it needs --allow-child-process.",
};
const DISABLED_ADVICE =
  "On Linux, koffi makes this call if you use --allow-addons. Elsewhere, turn the permission model off.";
const DENO_LOCK_ADVICE =
  "Or use --allow-ffi, so that koffi can take the lock. The flock command needs --allow-run=flock and --allow-env.";

/** Names the permission that is lacking, or is `undefined` if `cause` is about something else. */
export function permissionAdvice(cause: unknown): string | undefined {
  const { code, name, message, permission = "" } = cause as Denial;
  // Deno's own message ends with the flag.
  if (name === "NotCapable") return /--allow-(run|env)/.test(message) ? DENO_LOCK_ADVICE : "";
  return code === "ERR_ACCESS_DENIED" ? (NODE_ADVICE[permission] ?? DISABLED_ADVICE) : undefined;
}
