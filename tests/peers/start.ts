import { launch, projectPath } from "../process.ts";

/** Starts a stock server. It has its own `deno.json`, so it is downloaded only by those who get here. */
export async function startPeer(name: "relay" | "hocuspocus") {
  const flags = ["--allow-all", "--quiet", "--config", projectPath("tests/peers/deno.json")];
  const program = launch(Deno.execPath(), ["run", ...flags, projectPath(`tests/peers/${name}.ts`)]);
  const [url] = await program.printed(/^ws:\S+/m).catch(async (error) => {
    await program.stop();
    throw error;
  });
  return { ...program, url };
}
