/** Every command and what it is for. Each is defined in `commands/NAME.ts`, which is loaded only when it runs. */
export const COMMANDS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "Without a chain:": {
    check: "give the verdict that an oracle would sign for a scan",
    match: "find the minimum-width annulus of a scan, with a proven lower bound",
    inspect: "show what a file holds",
    enrol: "fit a reference to a point cloud",
    identify: "find which stone a scan is, or was recut from",
  },
  "Supply chain:": {
    register: "register a stone by its reference",
    verify: "submit a scan of a stone and wait for the report",
    custody: "offer a stone, take it, or show who holds it",
    cut: "retire a stone and register the stones cut from it",
    stolen: "flag a stone as stolen, or clear the flag",
    recovery: "move a stone from a lost key, after a public notice",
    expire: "close a request that got no quorum in time",
  },
  "Auditing:": {
    history: "list verifications, custody, lineage and disputes",
    audit: "recompute a stone's verdicts from the evidence",
    refute: "overturn a false accept with one scan point",
    appeal: "put a false report before the whole committee",
    watch: "replay each new report, and refute or appeal the false ones",
    explorer: "serve the read-only web page for a deployment",
  },
  "Operating:": {
    demo: "tell a supply chain's story with simulated stones on a local chain",
    dev: "run a local chain with the contracts, oracles and the explorer",
    deploy: "deploy the contracts to a chain",
    oracle: "run an oracle node",
    worker: "match scans from a Redis queue",
    committee: "show or change the oracles, their quorum, bonds and fee",
    actor: "name supply-chain actors and give them roles",
    scanner: "enrol and revoke scanner keys",
    fund: "give an account test ether on a local chain",
    key: "create a keystore file, or show a key's address",
  },
};
