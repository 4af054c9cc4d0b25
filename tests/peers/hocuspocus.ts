/**
 * Hocuspocus with its defaults and no storage, on a free loopback port. Its `Server` class refuses to run on Deno,
 * so the sockets are handed to it as that class does.
 */
import { Hocuspocus } from "@hocuspocus/server";

const hocuspocus = new Hocuspocus();
Deno.serve({
  hostname: "127.0.0.1",
  port: 0,
  onListen: ({ port }) => console.log(`ws://127.0.0.1:${port}`),
}, (request) => {
  const connectionRequest = new Request(request.url, { headers: request.headers });
  const { socket, response } = Deno.upgradeWebSocket(request);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => {
    const connection = hocuspocus.handleConnection(socket, connectionRequest);
    socket.onmessage = ({ data }) => connection.handleMessage(new Uint8Array(data));
    socket.onclose = ({ code, reason }) => connection.handleClose({ code, reason });
  };
  return response;
});
