import type { Command, Invocation } from "./command.ts";
import { call, SERVER_OPTIONS, serverOf } from "./server.ts";

export const revoke: Command = {
  name: "revoke",
  summary: "Revoke a token, given itself or its id, and close its connections",
  arguments: ["<token>"],
  options: SERVER_OPTIONS,
  async run(invocation: Invocation): Promise<void> {
    const [token] = invocation.arguments;
    const server = serverOf(invocation);
    if (token.split(".").length === 3) await call(server, "tokens/revoke", { body: { token } });
    else await call(server, `tokens/${encodeURIComponent(token)}`, { method: "DELETE" });
    invocation.print({ revoked: true }, "Revoked.");
  },
};
