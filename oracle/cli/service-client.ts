import type { Client } from "../chain/client.js";
import type { Log } from "../service/log.js";
import type { Config } from "../settings/config.js";
import { connect } from "../settings/connect.js";
import { askPassword } from "./password.js";

/** A client for a service, which signs as `devAccount` on a local chain unless it is given a key. */
export function serviceClient(config: Config, devAccount: string, log: Log): Promise<Client> {
  return connect({
    ...config,
    devAccount,
    ask: askPassword,
    senderOptions: {
      onEvent: ({ kind, ...fields }) => log[kind === "sent" ? "debug" : "warn"](fields, `transaction ${kind}`),
    },
  });
}
