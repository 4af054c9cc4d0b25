/** A real Caddy on loopback. */
import { freePort } from "../cluster/databases.ts";
import { tether } from "../cluster/tether.ts";
import { findProgram } from "../programs.ts";
import { tempFolder } from "../server/folder.ts";

export const caddyPath = findProgram("caddy");

/** Serves one site with these directives. */
export async function startCaddy(directives: string, port = freePort()) {
  await using stack = new AsyncDisposableStack();
  const { path: folder } = stack.use(tempFolder());
  const file = `{\nadmin off\nauto_https off\n}\n:${port} {\nbind 127.0.0.1\n${directives}\n}\n`;
  await Deno.writeTextFile(`${folder}/Caddyfile`, file);
  const homes = ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].map((name) => `${name}=${folder}`);
  const caddy = stack.use(tether(["env", ...homes, caddyPath!, "run", "--config", "Caddyfile"], { folder }));
  await caddy.printed(/serving initial configuration/);
  return Object.assign(stack.move(), { url: `http://127.0.0.1:${port}`, printed: caddy.printed });
}
