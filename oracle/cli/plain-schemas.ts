// A bundle imports this before any schema is made. Compiling one takes longer than the one use that a command makes of it.
import { config } from "zod";

config({ jitless: true });
