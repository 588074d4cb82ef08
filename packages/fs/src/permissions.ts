// What to tell somebody whose runtime, and not whose system, has refused a call.

/** Node's error has `permission`, except for a call that the permission model disables outright. */
interface Denial extends NodeJS.ErrnoException {
  permission?: string;
  resource?: string;
}

const LOCK_ADVICE = {
  node: "The lock needs --allow-addons for koffi, or --allow-child-process for the flock command.",
  deno: "The lock needs --allow-ffi for koffi, or --allow-run=flock for the flock command.",
};

/** Names the permission that is lacking, or is `undefined` if `cause` is about something else. */
export function permissionAdvice(cause: unknown): string | undefined {
  const { code, name, message, permission, resource } = cause as Denial;
  // Deno's own message ends with the flag.
  if (name === "NotCapable") return /--allow-(run|env)/.test(message) ? LOCK_ADVICE.deno : "";
  if (code !== "ERR_ACCESS_DENIED") return undefined;
  const where = resource ? ` for ${resource}` : "";
  switch (permission) {
    case "FileSystemRead":
      return `Node's permission model needs --allow-fs-read${where}.`;
    case "FileSystemWrite":
      return `Node's permission model needs --allow-fs-write${where}.`;
    case "FileSystem":
      return `Node's permission model needs --allow-fs-read and --allow-fs-write${where}.`;
    case "ChildProcess":
      return LOCK_ADVICE.node;
    default:
      return "No flag allows this call, so it needs a process that runs without --permission.";
  }
}
