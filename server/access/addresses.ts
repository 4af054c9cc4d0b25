/** The addresses by which this machine, and others, reach a server. */
import type { Settings } from "../process/settings.ts";

/** The bridges of containers and virtual machines, which other machines cannot reach. */
const VIRTUAL = /^(docker|podman|br-|bridge|cni|lx[cd]br|veth|virbr|vboxnet|vmnet|vmware|virtualbox)/i;
const NOT_ROUTED = /^(127|169\.254)\./;

export function isEveryAddress(host: string): boolean {
  return /^(0\.0\.0\.0|::|\[::\])$/.test(host);
}

/** Where a program on this machine reaches a server that listens on `host`. */
export function localUrl(host: string, port: number): string {
  const reachable = host === "0.0.0.0" ? "127.0.0.1" : host === "::" ? "::1" : host;
  return `http://${reachable.includes(":") ? `[${reachable}]` : reachable}:${port}`;
}

/** The address that other machines are most likely to reach, if there is any. */
export function networkAddress(
  interfaces: Pick<Deno.NetworkInterfaceInfo, "name" | "family" | "address">[],
): string | undefined {
  const routed = interfaces.filter(({ family, address }) => family === "IPv4" && !NOT_ROUTED.test(address));
  return (routed.find(({ name }) => !VIRTUAL.test(name)) ?? routed[0])?.address;
}

function ownNetworkAddress(): string | undefined {
  try {
    return networkAddress(Deno.networkInterfaces());
  } catch {
    // An application that embeds the server may lack the permission to list interfaces, and some sandboxes fail it.
    return undefined;
  }
}

/** The path under which users reach the server, such as `/mesh`. It is empty at the root of a host. */
export function sitePath({ publicUrl }: Pick<Settings, "publicUrl">): string {
  return publicUrl ? new URL(publicUrl).pathname.replace(/\/$/, "") : "";
}

/** The route that a request's path names. A proxy may pass the site's path on, or strip it. */
export function withoutSitePath(path: string, site: string): string {
  return path === site || path.startsWith(`${site}/`) ? path.slice(site.length) || "/" : path;
}

/** The address to put in links for other people. */
export function sharedUrl({ host, publicUrl }: Settings, port: number): string {
  return publicUrl ?? localUrl(isEveryAddress(host) && ownNetworkAddress() || host, port);
}
