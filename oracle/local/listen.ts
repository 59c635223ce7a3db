import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError, messageOf } from "../errors.js";

interface Address {
  port: number;
  host?: string;
  /** The flag that sets the port, to be named when it cannot be had. */
  flag: string;
}

/** Binds a server, to loopback unless told otherwise, and gives its URL. */
export async function listen(server: Server, { port, host = "127.0.0.1", flag }: Address): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const inUse = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    const cause = inUse ? "another program uses it" : messageOf(error);
    throw new InputError(`Cannot listen on ${host}:${port}: ${cause}. Choose another port with ${flag}.`);
  }
  const bound = server.address() as AddressInfo;
  return `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`;
}

/** Closes a server without waiting for its idle or stalled connections. */
export function closeServer(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}
