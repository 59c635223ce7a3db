import type { ReadClient } from "../chain/client.js";
import { connectReadOnly } from "../settings/connect.js";

/** All that a thread needs to open the deployment for itself. It holds no key. */
export type Connection = Pick<ReadClient, "deployment" | "data" | "confirmations">;

export function connectionOf({ deployment, data, confirmations }: ReadClient): Connection {
  return { deployment, data, confirmations };
}

let client: ReadClient | undefined;

/** A thread serves one deployment, and keeps its client and so its index open from task to task. */
export async function threadClient(connection: Connection): Promise<ReadClient> {
  client ??= await connectReadOnly(connection);
  return client;
}
