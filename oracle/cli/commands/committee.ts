import type { Command } from "commander";
import { formatEther } from "ethers";
import * as z from "zod";
import { admitOracle } from "../../chain/actions/admit-oracle.js";
import { postBond } from "../../chain/actions/post-bond.js";
import { removeOracle } from "../../chain/actions/remove-oracle.js";
import { setMatchers } from "../../chain/actions/set-matchers.js";
import { setQuorum } from "../../chain/actions/set-quorum.js";
import { setRequestFee } from "../../chain/actions/set-request-fee.js";
import { withdrawBond } from "../../chain/actions/withdraw-bond.js";
import { lackingBondWei, type Oracle, readCommittee, readNewerTerms } from "../../chain/reads/committee.js";
import { MAX_SEATS } from "../../chain/schemas.js";
import { timeText } from "../../chain/wording.js";
import { InputError } from "../../errors.js";
import { parseAccount } from "../../settings/accounts.js";
import { excerpt } from "../../text.js";
import { etherSchema, feeSchema, parseNumber } from "../arguments.js";
import { clientOf, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { readingCommand, sendingCommand } from "../subcommand.js";

export function define(command: Command): void {
  addExample(command, "committee show", "committee admit 0xADDRESS --pay-bond", "committee quorum 2");
  readingCommand(command, "show", "show the oracles, their bonds and the quorum", "committee show").action(show);
  sendingCommand(command, "bond [oracle]", "post an oracle's bond; by default your own", "committee bond")
    .option("--amount <ether>", "how much (default: what the bond lacks)")
    .action(bond);
  sendingCommand(command, "admit <oracle>", "as administrator, seat a bonded oracle", "committee admit 0xADDRESS")
    .option("--pay-bond", "first pay what its bond lacks")
    .action(admit);
  sendingCommand(
    command,
    "remove [oracle]",
    "resign, or as administrator dismiss an oracle",
    "committee remove",
  ).action(remove);
  sendingCommand(command, "quorum <count>", "as administrator, set how many must sign", "committee quorum 2").action(
    quorum,
  );
  sendingCommand(
    command,
    "withdraw",
    "take your bond back, a dispute window after leaving",
    "committee withdraw",
  ).action(withdraw);
  sendingCommand(
    command,
    "fee <ether>",
    "as administrator, set what a request pays its signers",
    "committee fee 0.001",
  ).action(fee);
  const matching = "as administrator, set the matcher versions that a new report may name";
  sendingCommand(command, "matchers <oldest> <newest>", matching, "committee matchers 2 3").action(matchers);
}

async function show(_flags: unknown, command: Command): Promise<void> {
  const client = await readClientOf(command);
  const [committee, terms] = await Promise.all([readCommittee(client), readNewerTerms(client)]);
  const active = committee.oracles.filter((oracle) => oracle.active).length;
  const lines = [
    `Quorum: ${committee.quorum} of ${active}. Bond: ${formatEther(committee.requiredBondWei)} ETH.`,
    terms
      ? `Fee: ${formatEther(terms.requestFeeWei)} ETH a request. Appeal bond: ${formatEther(terms.appealBondWei)} ETH. ` +
        `Matcher versions: ${terms.matchers.oldest} to ${terms.matchers.newest}.`
      : "This registry has protocol 1: no fees and no appeals.",
    ...committee.oracles.map(lineOf),
    ...(active < committee.quorum ? ["No request can settle until the administrator admits more oracles."] : []),
  ];
  const oracles = committee.oracles.map(({ liableUntil, ...oracle }) => ({
    ...oracle,
    liableUntil: liableUntil === undefined ? null : new Date(liableUntil * 1000),
  }));
  printResult(command, { protocol: client.contracts.protocol, ...committee, ...terms, oracles }, lines.join("\n"));
}

async function bond(oracle: string | undefined, _flags: unknown, command: Command): Promise<void> {
  const { amount } = parseOptions(command, z.object({ amount: etherSchema.optional() }));
  const client = await clientOf(command);
  const address = parseAccount(oracle ?? client.signer.address, client.deployment);
  const amountWei = amount ?? (await lackingBondWei(client, address));
  if (amountWei === 0n) throw new InputError(`${address} has its full bond. Give --amount to add more.`);
  const sent = await postBond(client, { address, amountWei });
  printResult(command, { address, amountWei, ...sent }, `Posted ${formatEther(amountWei)} ETH for ${address}.`);
}

async function admit(oracle: string, flags: { payBond?: true }, command: Command): Promise<void> {
  const client = await clientOf(command);
  const address = parseAccount(oracle, client.deployment);
  const sent = await admitOracle(client, { address, payBond: flags.payBond });
  printResult(command, { address, ...sent }, `Admitted ${address} to the committee.`);
}

async function remove(oracle: string | undefined, _flags: unknown, command: Command): Promise<void> {
  const client = await clientOf(command);
  const address = parseAccount(oracle ?? client.signer.address, client.deployment);
  const sent = await removeOracle(client, { address });
  const { liableUntil } = await client.contracts.committee.oracleOf(address);
  const text = `${address} has left the committee. It can withdraw its bond after ${timeText(liableUntil)}.`;
  printResult(command, { address, liableUntil: new Date(Number(liableUntil) * 1000), ...sent }, text);
}

async function quorum(count: string, _flags: unknown, command: Command): Promise<void> {
  const quorum = parseNumber(count, "a quorum");
  if (quorum > MAX_SEATS) throw new InputError(`A committee has at most ${MAX_SEATS} seats.`);
  printResult(
    command,
    { quorum, ...(await setQuorum(await clientOf(command), { quorum })) },
    `The quorum is ${quorum}.`,
  );
}

async function withdraw(_flags: unknown, command: Command): Promise<void> {
  const client = await clientOf(command);
  const { address } = client.signer;
  const { bond: amountWei } = await client.contracts.committee.oracleOf(address);
  const sent = await withdrawBond(client);
  printResult(command, { address, amountWei, ...sent }, `Returned ${formatEther(amountWei)} ETH to ${address}.`);
}

async function fee(ether: string, _flags: unknown, command: Command): Promise<void> {
  const { data: feeWei, error } = feeSchema.safeParse(ether);
  if (feeWei === undefined) throw new InputError(`${excerpt(ether)} is not a fee: ${error?.issues[0].message}.`);
  const sent = await setRequestFee(await clientOf(command), { feeWei });
  printResult(command, { requestFeeWei: feeWei, ...sent }, `A request now pays ${formatEther(feeWei)} ETH.`);
}

async function matchers(from: string, to: string, _flags: unknown, command: Command): Promise<void> {
  const [oldest, newest] = [from, to].map((text) => parseNumber(text, "a matcher version"));
  if (oldest > newest || newest > 0xffff)
    throw new InputError("Give the oldest version, then the newest, up to 65535.");
  const sent = await setMatchers(await clientOf(command), { oldest, newest });
  printResult(command, { oldest, newest, ...sent }, `A new report may name matcher versions ${oldest} to ${newest}.`);
}

function lineOf({ address, bondWei, liableUntil }: Oracle): string {
  const standing = liableUntil === undefined ? "active" : `left, liable until ${timeText(liableUntil)}`;
  return `${address}  ${formatEther(bondWei)} ETH  ${standing}`;
}
