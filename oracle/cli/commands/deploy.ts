import type { Command } from "commander";
import { formatEther } from "ethers";
import * as z from "zod";
import { termsOf } from "../../actor/deploy.js";
import { deployToFolder } from "../../actor/deploy-to-folder.js";
import { MAX_SEATS, wholeNumber } from "../../chain/schemas.js";
import { DEFAULT_DATA } from "../../settings/config.js";
import { deploymentPath } from "../../settings/deployment.js";
import { durationSchema, etherSchema, feeSchema, repeated } from "../arguments.js";
import { addKeyOptions, configOf } from "../chain-options.js";
import { CONFIG_FLAG, parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { askPassword } from "../password.js";

const seconds = durationSchema.transform(Math.ceil);
const flagsSchema = z.object({
  oracle: z.array(z.string()).default([]),
  quorum: wholeNumber(1, MAX_SEATS).optional(),
  bond: etherSchema,
  fee: feeSchema,
  appealBond: etherSchema.optional(),
  appealPeriod: seconds.optional(),
  acceptLifetime: seconds.optional(),
  recoveryDelay: seconds.optional(),
  disputeWindow: seconds,
  requestTimeout: seconds,
  challengeLifetime: seconds,
});

export function define(command: Command): void {
  const { bondWei, disputeWindowSeconds, requestTimeoutSeconds, challengeLifetimeSeconds } = termsOf();
  const hours = (count: number) => `${count / 3600}h`;
  command
    .option("--oracle <address>", "seat this oracle and pay its bond; give it once for each", repeated)
    .option("--quorum <count>", "how many oracles must sign a report (default: a majority of those given)")
    .option("--bond <ether>", "the bond of an oracle", formatEther(bondWei))
    .option("--fee <ether>", "what a request pays to the oracles who sign its report", "0")
    .option("--appeal-bond <ether>", "what a failed appeal costs (default: a tenth of the bond)")
    .option("--dispute-window <duration>", "how long a report can be refuted or appealed", hours(disputeWindowSeconds))
    .option("--appeal-period <duration>", "how long the oracles have to vote (default: 1d, or the window if shorter)")
    .option("--accept-lifetime <duration>", "how long a request serves for a hand-over (default: the window and 30d)")
    .option("--recovery-delay <duration>", "the notice before a stone moves from a lost key (default: 30d)")
    .option("--request-timeout <duration>", "how long before a request can be expired", hours(requestTimeoutSeconds))
    .option("--challenge-lifetime <duration>", "how long a scanner has to sign", hours(challengeLifetimeSeconds))
    .optionsGroup("Chain:")
    .option("--rpc <url>", "the chain's JSON-RPC endpoint")
    .option("--data <dir>", `the folder to write deployment.json into (default: ${DEFAULT_DATA})`)
    .option("--ipfs <url>", "record this IPFS node as the deployment's store")
    .option("--confirmations <count>", "blocks that make a transaction final, its own included (default: 1)")
    .option("--max-fee-gwei <gwei>", "never offer more than this for a unit of gas")
    .option(...CONFIG_FLAG);
  addKeyOptions(command).action(run);
  addExample(command, "deploy --rpc http://127.0.0.1:8545 --data my-registry --keystore admin.json --oracle 0xADDRESS");
}

async function run(_flags: unknown, command: Command): Promise<void> {
  const flags = parseOptions(command, flagsSchema);
  const config = await configOf(command);
  const { deployment, ...seated } = await deployToFolder({
    ...config,
    ask: askPassword,
    oracles: flags.oracle,
    quorum: flags.quorum,
    bondWei: flags.bond,
    requestFeeWei: flags.fee,
    appealBondWei: flags.appealBond,
    appealPeriodSeconds: flags.appealPeriod,
    acceptLifetimeSeconds: flags.acceptLifetime,
    recoveryDelaySeconds: flags.recoveryDelay,
    disputeWindowSeconds: flags.disputeWindow,
    requestTimeoutSeconds: flags.requestTimeout,
    challengeLifetimeSeconds: flags.challengeLifetime,
  });
  const { chainId, registry, block } = deployment;
  const lines = [
    `Deployed the registry at ${registry} on chain ${chainId}, and wrote ${deploymentPath(config.data)}.`,
    `  The administrator is ${seated.administrator}.`,
    seated.oracles.length === 0
      ? `  No oracle is seated yet: see "facetproof committee --help".`
      : `  The quorum is ${seated.quorum} of ${seated.oracles.length}. Start each node with "facetproof oracle".`,
  ];
  printResult(command, { chainId, registry, block, ...seated }, lines.join("\n"));
}
