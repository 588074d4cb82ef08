import { EXIT, Failure } from "../failure.js";

const SCHEMES = ["nats:", "tls:"];

/** `--server`, taken apart. */
export interface Servers {
  /** `host:port`, and safe to print. */
  addresses: string[];
  hostnames: string[];
  needsTls: boolean;
  login: { user?: string; pass?: string; token?: string };
}

/** The client ignores a URL's scheme and credentials, and quotes a bad one, so it gets no URL. */
export function serversOf(text: string, env: NodeJS.ProcessEnv): Servers {
  // Only before a scheme, since a password may hold a comma.
  const urls = text.split(/,\s*(?=\w+:\/\/)/).map(parseUrl);
  const withLogin = urls.find(({ username, password }) => username !== "" || password !== "");
  return {
    addresses: urls.map(({ host }) => host),
    hostnames: urls.map(({ hostname }) => hostname.replace(/^\[|\]$/g, "")),
    needsTls: urls.some(({ protocol }) => protocol === "tls:"),
    login: withLogin
      ? loginOf(withLogin)
      : { user: env.NATS_USER, pass: env.NATS_PASSWORD, token: env.NATS_TOKEN },
  };
}

function parseUrl(text: string): URL {
  const whole = text.includes("://") ? text : `nats://${text}`;
  if (!URL.canParse(whole)) throw badUrl();
  const url = new URL(whole);
  // An unencoded "/", "?" or "#" in a password would make a host of what comes before it.
  const hasMore = url.pathname.length > 1 || url.search !== "" || url.hash !== "";
  const isHost = /^([\w.-]+|\[.+\])$/.test(url.hostname);
  if (!SCHEMES.includes(url.protocol) || !isHost || hasMore) throw badUrl();
  return url;
}

function loginOf({ username, password }: URL): Servers["login"] {
  try {
    const [user, pass] = [decodeURIComponent(username), decodeURIComponent(password)];
    return pass === "" ? { token: user } : { user, pass };
  } catch {
    throw badUrl();
  }
}

/** It does not quote the URL, in which nobody could say where the password is. */
function badUrl(): Failure {
  return new Failure(
    "--server takes nats://host:port or tls://host:port, or several joined by commas. Percent-encode a user name and password.",
    EXIT.usage,
  );
}
