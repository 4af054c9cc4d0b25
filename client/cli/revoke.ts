import { type Command, CommandError, type Invocation } from "./command.ts";
import { call, SERVER_OPTIONS, serverOf } from "./server.ts";

export const revoke: Command = {
  name: "revoke",
  summary: "Revoke a token, given itself or its id, and close its connections",
  arguments: ["<token>"],
  options: { ...SERVER_OPTIONS, cascade: { help: "Also revoke the links that it made, and theirs in turn" } },
  async run(invocation: Invocation): Promise<void> {
    const [token] = invocation.arguments;
    const server = serverOf(invocation);
    const cascade = invocation.flag("cascade") || undefined;
    const response = token.split(".").length === 3
      ? await call(server, "tokens/revoke", { body: { token, cascade } })
      : await call(server, `tokens/${encodeURIComponent(token)}`, { method: "DELETE", query: { cascade } });
    if (!cascade) return invocation.print({ revoked: true }, "Revoked.");
    if (response.status === 204) {
      throw new CommandError(
        "invalid-request",
        "The token is revoked, but this server is too old to revoke its links.",
      );
    }
    const links: { name: string }[] = (await response.json()).revoked.slice(1);
    const names = links.map(({ name }) => name).join(", ");
    invocation.print({ revoked: true, links }, names ? `Revoked, with the links of ${names}.` : "Revoked.");
  },
};
