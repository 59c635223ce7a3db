import { parseEther } from "ethers";
import { type DeployProgress, deployContracts, type Terms } from "../chain/actions/deploy-contracts.js";
import type { Deployment } from "../chain/client.js";
import { ACCEPT_GRACE_SECONDS } from "../chain/guards/hand-over.js";
import type { Chain } from "../chain/provider.js";
import { InputError } from "../errors.js";
import { openSigner, type SigningOptions } from "../settings/connect.js";

const DAY_SECONDS = 86_400;

/** Fills in what is not chosen, and checks that the terms fit together. */
export function termsOf(chosen: Partial<Terms> = {}): Terms {
  const { bondWei = parseEther("1"), disputeWindowSeconds = 7 * DAY_SECONDS } = chosen;
  const terms = {
    quorum: chosen.quorum ?? 1,
    bondWei,
    requestFeeWei: chosen.requestFeeWei ?? 0n,
    appealBondWei: chosen.appealBondWei ?? (bondWei / 10n || 1n),
    disputeWindowSeconds,
    appealPeriodSeconds: chosen.appealPeriodSeconds ?? Math.min(DAY_SECONDS, disputeWindowSeconds),
    acceptLifetimeSeconds:
      chosen.acceptLifetimeSeconds ?? Math.min(disputeWindowSeconds + ACCEPT_GRACE_SECONDS, 0xffff_ffff),
    recoveryDelaySeconds: chosen.recoveryDelaySeconds ?? 30 * DAY_SECONDS,
    requestTimeoutSeconds: chosen.requestTimeoutSeconds ?? 3600,
    challengeLifetimeSeconds: chosen.challengeLifetimeSeconds ?? 3600,
  };
  if (terms.appealPeriodSeconds > disputeWindowSeconds) {
    throw new InputError("The --appeal-period cannot be longer than the --dispute-window.");
  }
  if (terms.acceptLifetimeSeconds <= disputeWindowSeconds) {
    throw new InputError(
      "The --accept-lifetime must be longer than the --dispute-window, so that a receiver can wait that out.",
    );
  }
  return terms;
}

/** Deploys the contracts, with the signer as their administrator and no oracle yet. */
export async function deploy(
  chain: Chain,
  options: SigningOptions & Partial<Terms> = {},
  progress?: DeployProgress,
): Promise<Deployment> {
  const deployer = { provider: chain.provider, ...(await openSigner(chain, options)) };
  return { rpc: chain.rpc, chainId: chain.chainId, ...(await deployContracts(deployer, termsOf(options), progress)) };
}
