import { createServer } from "node:http";
import { JsonRpcHandler } from "hardhat/internal/hardhat-network/jsonrpc/handler.js";
import type { EIP1193Provider } from "hardhat/types/provider.js";
import { journalPath } from "./chain-record.js";
import { JournalledNetwork } from "./journalled-network.js";
import { closeServer, listen } from "./listen.js";
import { type Call, createNetwork, LOCAL_CHAIN_ID, type Network, wallClock } from "./network.js";

interface LocalChainOptions {
  /** By default, any free port. */
  port?: number;
  /** A folder that the caller has claimed, for the journal. Without one the chain ends with the process. */
  dataDir?: string;
}

interface LocalChain {
  rpc: string;
  chainId: number;
  stop(): Promise<void>;
}

/** Starts a Hardhat chain in this process, with JSON-RPC over HTTP on loopback. */
export async function startLocalChain({ port = 0, dataDir }: LocalChainOptions = {}): Promise<LocalChain> {
  const server = createServer();
  // The port is taken first: a clash shows at once, and early callers wait for the replay instead of being refused.
  const rpc = await listen(server, { port, flag: "--port" });
  const opening: Promise<Network> = dataDir ? JournalledNetwork.open(journalPath(dataDir)) : createNetwork(wallClock());
  const request = async (call: Call) => (await opening).request(call);
  // Over HTTP the handler calls nothing but `request`.
  server.on("request", new JsonRpcHandler({ request } as EIP1193Provider).handleHttp);
  const network = await opening.catch(async (error) => {
    await closeServer(server);
    throw error;
  });
  return {
    rpc,
    chainId: LOCAL_CHAIN_ID,
    async stop() {
      await closeServer(server);
      if (network instanceof JournalledNetwork) await network.close();
    },
  };
}
