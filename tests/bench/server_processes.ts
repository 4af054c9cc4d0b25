/** Servers as processes of their own, so that what they use can be told from what their clients do. */
import { connect } from "../../client/mod.ts";
import type { PolygonLists, Polygons } from "../../core/mod.ts";
import { startPeer } from "../peers/start.ts";
import { launch, projectPath } from "../process.ts";
import { tempFolder } from "../server/folder.ts";

/** `quick` runs at a small size, to check the benchmark itself. From the command line it is `--quick`. */
export interface Size {
  quick?: boolean;
}

export const GIVEN_SIZE: Size = { quick: Deno.args.includes("--quick") };

/** With its defaults, validation and syncing to disk included, unless `flags` say otherwise. */
export async function startMeshloom(...flags: string[]) {
  const folder = tempFolder();
  const args = ["run", "-A", projectPath("server/main.ts"), "--port=0", "--data", folder.path, ...flags];
  const program = launch(Deno.execPath(), args);
  const [, http] = await program.printed(/is at (\S+)\n/);
  return {
    pid: program.pid,
    http,
    url: `${http.replace("http", "ws")}/sync`,
    async [Symbol.asyncDispose]() {
      using _folder = folder;
      await program.stop();
    },
  };
}

/** `undefined` if the peer cannot be fetched or started. */
export function startPeerIfPresent(name: "relay" | "hocuspocus") {
  return startPeer(name).catch((error) => void console.error(`${name} is absent: ${error.message}`));
}

export async function fillRoom(url: string, name: string, polygons: Polygons | PolygonLists) {
  const room = await connect(url, name);
  room.document.import(polygons);
  await room.saved();
  return room;
}

/** Linux says what another process uses. Elsewhere these figures are NaN. */
function procFile(pid: number, name: string): string {
  return Deno.build.os === "linux" ? Deno.readTextFileSync(`/proc/${pid}/${name}`) : "";
}

/** User and system time of all threads, which Linux counts in hundredths of a second. */
export function cpuMicroseconds(pid: number): number {
  const fields = procFile(pid, "stat").split(") ").at(-1)!.split(" ");
  return (Number(fields[11]) + Number(fields[12])) * 10_000;
}

/** Resident memory, now or at its peak. */
export function megabytes(pid: number, when: "now" | "peak"): number {
  const field = when === "now" ? /VmRSS:\s*(\d+)/ : /VmHWM:\s*(\d+)/;
  return Number(procFile(pid, "status").match(field)?.[1]) * 1024 / 1e6;
}
