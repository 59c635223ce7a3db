import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** By default the daemon dials public hosts. Here its peer-to-peer side never starts, and its one port is on loopback. */
const ISOLATED = {
  offline: true,
  start: false,
  silent: true,
  preload: { enabled: false, addresses: [] },
  relay: { enabled: false },
  config: {
    Addresses: { API: "/ip4/127.0.0.1/tcp/0", Swarm: [], Delegates: [], Gateway: [], RPC: [] },
    Bootstrap: [],
    Discovery: { MDNS: { Enabled: false }, webRTCStar: { Enabled: false } },
    Pubsub: { Enabled: false },
    Swarm: { DisableNatPortMap: true },
    Routing: { Type: "none" },
  },
};

/** A real IPFS node with a new repository, serving the RPC API. */
export async function startIpfsDaemon() {
  // The node's dependencies use this, and Node 20 lacks it.
  Promise.withResolvers ??= () => {
    const resolvers = {};
    const promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }));
    return { promise, ...resolvers };
  };
  const [{ create }, { HttpApi }] = await Promise.all([import("ipfs-core"), import("ipfs-http-server")]);
  const repo = await mkdtemp(join(tmpdir(), "facetproof-ipfs-"));
  const node = await create({ ...ISOLATED, repo });
  const api = new HttpApi(node);
  await api.start();
  const { address, port } = api.apiAddr.nodeAddress();
  let stopped: Promise<void> | undefined;

  async function stop(): Promise<void> {
    await api.stop();
    await node.stop();
    await rm(repo, { recursive: true, force: true });
  }
  return { url: `http://${address}:${port}`, node, stop: () => (stopped ??= stop()) };
}
