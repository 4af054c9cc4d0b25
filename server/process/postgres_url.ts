/** Completes a PostgreSQL URL from the variables that libpq reads, so that the launcher sees what the client will use. */

/** The variables that decide which address and files a server needs, by the parameter that each stands for. */
const VARIABLES = {
  host: "PGHOST",
  port: "PGPORT",
  sslmode: "PGSSLMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  passfile: "PGPASSFILE",
};

/** Stands in the place of a host that the query names: the URL standard allows no user without a host. */
const NO_HOST = "localhost";

/** Without Deno's permission, a variable counts as unset. */
function environment(name: string): string | undefined {
  const isAllowed = Deno.permissions.querySync({ name: "env", variable: name }).state === "granted";
  return isAllowed ? Deno.env.get(name) : undefined;
}

/**
 * What the URL says wins. A Unix socket's folder always ends up in the parameter `host`. A URL that needs no change,
 * cannot be read, or names no host in any way, is given back as it is.
 */
export function completeUrl(
  text: string,
  variable: (name: string) => string | undefined = environment,
): string {
  const hosted = text.replace(/^(postgres(?:ql)?:\/\/(?:[^/?#]*@)?)(?=(?::\d+)?(?:[/?]|$))/, `$1${NO_HOST}`);
  const url = URL.parse(hosted);
  if (!url) return text;
  const before = url.href;
  const query = url.searchParams;
  const fill = (name: keyof typeof VARIABLES): void => {
    const value = variable(VARIABLES[name]);
    if (value && !query.has(name)) query.set(name, value);
  };
  if (/^%2f/i.test(url.hostname)) {
    if (!query.has("host")) query.set("host", new URLSearchParams(`host=${url.hostname}`).get("host")!);
    url.hostname = NO_HOST;
  } else if (hosted !== text) {
    fill("host");
    if (!query.get("host")) return text;
  }
  if (!url.port) fill("port");
  fill("passfile");
  // A socket has no TLS, whatever the variables say.
  if (query.get("host")?.startsWith("/")) query.set("sslmode", "disable");
  else if (!query.has("ssl")) fill("sslmode");
  if (query.has("sslmode") && query.get("sslmode") !== "disable") {
    for (const name of ["sslrootcert", "sslcert", "sslkey"] as const) fill(name);
  }
  return hosted === text && url.href === before ? text : url.href;
}
