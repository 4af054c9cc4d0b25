/** A server under a path of its host, behind a real Caddy. */
import assert from "node:assert/strict";
import { connect } from "../../client/mod.ts";
import { chromiumPath, launchChromium } from "../browser.ts";
import { freePort } from "../cluster/databases.ts";
import { dracoCube } from "../core/formats/packages.ts";
import { eventually, inOrder, Visitor } from "../editor/visitor.ts";
import { projectPath, succeed } from "../process.ts";
import { Caller } from "../server/caller.ts";
import { TRIANGLE } from "../server/modelling.ts";
import { runServer } from "../server/running.ts";
import { caddyPath, startCaddy } from "./caddy.ts";

/** `handle` passes the path on, and `handle_path` strips it. Nothing else on the host reaches the server. */
async function startSite(directive: "handle" | "handle_path") {
  await using stack = new AsyncDisposableStack();
  const port = freePort();
  const url = `http://127.0.0.1:${port}/tools/mesh`;
  const server = stack.use(await runServer({ auth: true, publicUrl: `${url}/` }));
  const directives =
    `${directive} /tools/mesh/* {\nreverse_proxy 127.0.0.1:${server.port}\n}\nhandle {\nrespond 418\n}`;
  const caddy = stack.use(await startCaddy(directives, port));
  return Object.assign(stack.move(), { url, server, caddy, api: new Caller(url, server.token) });
}

const meshloom = (...words: string[]) =>
  succeed(Deno.execPath(), ["run", "-A", projectPath("client/cli/main.ts"), ...words]);

Deno.test("the API, the socket and the command line work behind a proxy that keeps the path", {
  ignore: !caddyPath,
}, async () => {
  await using site = await startSite("handle");
  const lobby = site.server.ownerLink()!;
  assert(lobby.startsWith(`${site.url}/#token=`));
  const { id, link, token } = await site.api.json("POST /api/tokens", {
    name: "Lead",
    role: "owner",
    room: "a",
  });
  assert.equal(link, `${site.url}/r/a#token=${token}`);
  const room = await connect(site.url, "a", { token });
  room.document.edit(TRIANGLE);
  await room.saved().finally(() => room.close());
  assert.equal((await site.api.json("GET /api/rooms/a")).faces, 1);
  assert.match(await site.api.text("GET /r/a"), /src="\/tools\/mesh\/assets\/editor.js"/);

  await meshloom("token", "Reviewer", "--role", "commenter", "--server", link);
  assert.match(`${await meshloom("links", "--server", lobby)}`, /Reviewer +commenter +a +Lead/);
  assert.match(
    `${await meshloom("revoke", id, "--cascade", "--server", lobby)}`,
    /with the links of Reviewer\./,
  );
});

Deno.test(
  "the editor works behind a proxy that strips the path",
  { ignore: !caddyPath || !chromiumPath },
  async (t) => {
    const step = inOrder(t);
    await using site = await startSite("handle_path");
    await using browser = await launchChromium();
    await using owner = await Visitor.arrive(browser, { name: "Unused" });
    const { page } = owner;
    const strays: string[] = [];
    page.context().on("response", (response) => response.status() === 418 && strays.push(response.url()));
    let link = "";

    await step("the lobby leads to a room, which takes a compressed file", async () => {
      await site.api.json("POST /api/rooms/a/edits", TRIANGLE);
      await page.goto(site.server.ownerLink()!);
      await page.getByRole("link", { name: "a", exact: true }).click();
      await owner.enter();
      assert.equal(page.url(), `${site.url}/r/a`);
      await owner.choose("cube.glb", await dracoCube(), () => owner.command("Import"));
      await page.getByRole("dialog").getByRole("button", { name: /^(Import|Add)/ }).click();
      await eventually(async () => (await site.api.json("GET /api/rooms/a")).faces, 13);
    });

    await step(
      "the share dialog makes a commenter's link, names makers, and revokes a link's links",
      async () => {
        const lead = await site.api.json("POST /api/tokens", { name: "Lead", role: "owner", room: "a" });
        const guest = await site.api.json(
          "POST /api/tokens",
          { name: "Guest", role: "viewer", room: "a" },
          lead.token,
        );
        await owner.button("Share").click();
        await page.getByLabel("Who is it for?").fill("Reviewer");
        await page.getByLabel("Role").selectOption("commenter");
        await owner.button("Create link").click();
        link = await page.getByLabel("Link for Reviewer. It").inputValue();
        assert(link.startsWith(`${site.url}/r/a#token=`));
        await page.getByText("made by Lead").waitFor();
        await owner.button("Revoke the link for Lead").click();
        await owner.checkAccessibility();
        await owner.button("Revoke all").click();
        await eventually(() => page.locator(".grants strong").allTextContents(), ["Reviewer"]);
        await site.api.refused("401 token-revoked", "GET /api/me", undefined, guest.token);
        await owner.press("Escape");
      },
    );

    await step("a commenter pins a note and has no tools, and is shown under the link's name", async () => {
      await using reviewer = await Visitor.arrive(browser, { name: "Owner" });
      await reviewer.enter(link);
      await reviewer.page.getByText("lets you comment").waitFor();
      await reviewer.command("Add pin");
      await reviewer.page.getByText("Click the surface").waitFor();
      await reviewer.press("Enter");
      await reviewer.page.getByLabel("Note", { exact: true }).fill("Too thin");
      await reviewer.press("Enter");
      await eventually(() => owner.read(({ document }) => document.pins.list().map(({ text }) => text)), [
        "Too thin",
      ]);
      await reviewer.saved();
      await reviewer.read(({ room }) => room.presence.set({ name: "Owner", color: "#123456" }));
      await eventually(
        () => owner.read(({ peers }) => peers.people.value.map(({ name, color }) => [name, color])),
        [["Reviewer", "#123456"]],
      );
      assert.deepEqual([owner.errors, reviewer.errors, strays], [[], [], []]);
    });

    await step("the service worker opens the room while the proxy is down", async () => {
      assert.equal(
        await page.evaluate("navigator.serviceWorker.ready.then(({ scope }) => scope)"),
        `${site.url}/`,
      );
      await site.caddy.disposeAsync();
      await page.reload();
      await eventually(() => owner.faceCount(), 13);
    });
  },
);
