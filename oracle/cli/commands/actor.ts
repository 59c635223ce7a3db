import type { Command } from "commander";
import * as z from "zod";
import { offerAdministration } from "../../chain/actions/offer-administration.js";
import { setActor } from "../../chain/actions/set-actor.js";
import { takeAdministration } from "../../chain/actions/take-administration.js";
import { ROLES } from "../../chain/enums.js";
import { type Actor, readActors } from "../../chain/reads/directory.js";
import { InputError } from "../../errors.js";
import { accountText, resolveActor } from "../../settings/accounts.js";
import { visible } from "../../text.js";
import { textSchema } from "../arguments.js";
import { clientOf, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";
import { readingCommand, sendingCommand } from "../subcommand.js";

const SET_EXAMPLE = 'actor set 0xADDRESS --name "Kite Facet Cutters" --roles cutter,dealer';

const flagsSchema = z.object({
  name: textSchema.min(1, "expected a name").optional(),
  roles: z
    .string()
    .transform((text) => (text === "none" ? [] : text.split(",").map((role) => role.trim().toLowerCase())))
    .pipe(z.array(z.enum(ROLES, `expected none, or some of ${ROLES.join(",")}`)))
    .optional(),
});

export function define(command: Command): void {
  addExample(command, "actor list", SET_EXAMPLE);
  readingCommand(command, "list", "list the actors and the administrator", "actor list").action(list);
  sendingCommand(command, "set <actor>", "as administrator, name an actor or replace its roles", SET_EXAMPLE)
    .option("--name <text>", "the name that history shows")
    .option("--roles <roles>", `none, or some of ${ROLES.join(",")}`)
    .action(set);
  sendingCommand(
    command,
    "offer-admin <actor>",
    "as administrator, name your successor",
    "actor offer-admin 0xADDRESS",
  ).action(offerAdmin);
  sendingCommand(command, "take-admin", "as that successor, become the administrator", "actor take-admin").action(
    takeAdmin,
  );
}

async function list(_flags: unknown, command: Command): Promise<void> {
  const client = await readClientOf(command);
  const [administrator, actors] = await Promise.all([client.contracts.directory.owner(), readActors(client)]);
  printResult(
    command,
    { administrator, actors },
    [...actors.map(lineOf), `The administrator is ${administrator}.`].join("\n"),
  );
}

async function set(who: string, _flags: unknown, command: Command): Promise<void> {
  const flags = parseOptions(command, flagsSchema);
  if (flags.name === undefined && flags.roles === undefined) throw new InputError("Give --name, --roles or both.");
  const client = await clientOf(command);
  const address = await resolveActor(client, who);
  const known = (await readActors(client)).find((actor) => actor.address === address);
  const name = flags.name ?? known?.name;
  if (name === undefined) throw new InputError(`${address} is a new actor. Give its --name.`);
  const actor = { address, name, roles: flags.roles ?? known?.roles ?? [] };
  printResult(command, { ...actor, ...(await setActor(client, actor)) }, lineOf(actor));
}

async function offerAdmin(who: string, _flags: unknown, command: Command): Promise<void> {
  const client = await clientOf(command);
  const successor = await resolveActor(client, who);
  const sent = await offerAdministration(client, { address: successor });
  const text = `${await accountText(client, successor)} can now take over with "facetproof actor take-admin".`;
  printResult(command, { successor, ...sent }, text);
}

async function takeAdmin(_flags: unknown, command: Command): Promise<void> {
  const client = await clientOf(command);
  const administrator = client.signer.address;
  printResult(
    command,
    { administrator, ...(await takeAdministration(client)) },
    `The administrator is ${administrator}.`,
  );
}

function lineOf({ address, name, roles }: Actor): string {
  return `${address}  ${visible(name)}: ${roles.join(", ") || "no role"}`;
}
