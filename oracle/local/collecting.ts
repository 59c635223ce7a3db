import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Network } from "./network.js";

const BUSY_MS_BETWEEN_COLLECTIONS = 250;

/**
 * Each of Hardhat's answers holds a trace of the whole call in native memory. V8 does not count that, so it would let
 * hundreds of megabytes pile up before it collects. Traces grow with the time spent executing, which sets the pace.
 */
export function collectingTraces(network: Network): Network {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  let busyMs = 0;
  return {
    async request(call) {
      if (busyMs > BUSY_MS_BETWEEN_COLLECTIONS) {
        busyMs = 0;
        collect();
      }
      const [start, cpuAtStart] = [performance.now(), process.cpuUsage()];
      return network.request(call).finally(() => {
        // The time that passed includes waits for a busy machine, and the CPU's that of the oracles' threads.
        const { user, system } = process.cpuUsage(cpuAtStart);
        busyMs += Math.min(performance.now() - start, (user + system) / 1000);
      });
    },
  };
}
