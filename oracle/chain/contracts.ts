import { type ContractRunner, isError, type Provider, type TransactionRequest } from "ethers";
import { InputError, TransientError } from "../errors.js";
import type { Committee } from "./generated/contracts/Committee.js";
import type { Custody } from "./generated/contracts/Custody.js";
import type { Directory } from "./generated/contracts/Directory.js";
import type { Disputes } from "./generated/contracts/Disputes.js";
import type { Registry } from "./generated/contracts/Registry.js";
import { Committee__factory } from "./generated/factories/contracts/Committee__factory.js";
import { Custody__factory } from "./generated/factories/contracts/Custody__factory.js";
import { Directory__factory } from "./generated/factories/contracts/Directory__factory.js";
import { Disputes__factory } from "./generated/factories/contracts/Disputes__factory.js";
import { Registry__factory } from "./generated/factories/contracts/Registry__factory.js";
import { ContractError, explainFailure } from "./reverts.js";

const PROTOCOL_VERSION = 1n;

export interface Contracts {
  readonly registry: Registry;
  readonly directory: Directory;
  readonly committee: Committee;
  readonly custody: Custody;
  readonly disputes: Disputes;
}

/** Finds the other contracts through the registry. None of them can send, so nothing goes around the sender. */
export async function bindContracts(provider: Provider, address: string): Promise<Contracts> {
  const runner: ContractRunner = {
    provider,
    async call(call: TransactionRequest) {
      const reply = await provider.call(call).catch((error) => Promise.reject(explainFailure(error)));
      if (
        reply === "0x" &&
        typeof call.blockTag === "number" &&
        (await provider.getCode(String(call.to), call.blockTag)) === "0x"
      ) {
        throw new TransientError(
          `The registry is newer than block ${call.blockTag}, the last with the confirmations that you ask for. ` +
            "Wait for more blocks, or give fewer --confirmations.",
        );
      }
      return reply;
    },
  };
  const registry = Registry__factory.connect(address, runner);
  await checkVersion(registry);
  const [directory, committee, custody, disputes] = await Promise.all([
    registry.directory(),
    registry.committee(),
    registry.custody(),
    registry.disputes(),
  ]);
  return {
    registry,
    directory: Directory__factory.connect(directory, runner),
    committee: Committee__factory.connect(committee, runner),
    custody: Custody__factory.connect(custody, runner),
    disputes: Disputes__factory.connect(disputes, runner),
  };
}

async function checkVersion(registry: Registry): Promise<void> {
  const version = await registry.PROTOCOL_VERSION().catch((cause) => {
    if (!isError(cause, "BAD_DATA") && !(cause instanceof ContractError)) throw cause;
    const mend = "Check the address and the chain. A local chain that was started afresh needs a new deployment.";
    throw new InputError(`There is no Facetproof registry at ${registry.target}. ${mend}`, { cause });
  });
  if (version !== PROTOCOL_VERSION) {
    throw new InputError(
      `The registry has protocol ${version}, and this Facetproof speaks ${PROTOCOL_VERSION}. Upgrade it.`,
    );
  }
}
