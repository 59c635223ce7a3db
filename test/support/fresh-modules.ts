// Runs before each test file. The libraries stay loaded, while the project's modules and helpers start afresh,
// so that no file's seeds, hooks or spies depend on which file ran before it.
import { vi } from "vitest";

vi.restoreAllMocks();
vi.resetModules();
