/** Raise it with any change to the tables. The version is in the file's name, so an older index is left alone. */
export const SCHEMA_VERSION = 2;

export const SCHEMA = `
  -- The blocks up to which the logs have been read. "complete" counts the subjects that are as of it too.
  create table if not exists checkpoints (block integer primary key, hash text not null, complete integer not null);

  -- Every event of a stone or a request, by which its history can be found.
  create table if not exists events (
    block integer, position integer, name text not null, transactionHash text not null, stone integer, request integer,
    primary key (block, position)
  ) without rowid;
  create index if not exists eventsByTransaction on events (transactionHash);
  create index if not exists eventsByRequest on events (request);
  create index if not exists eventsOfRecovery on events (stone) where name = 'RecoveryAnnounced';

  -- What to read again from the contracts: it changed between these two blocks.
  create table if not exists stale (
    subject text, id integer, since integer not null, block integer not null, primary key (subject, id)
  ) without rowid;

  -- A slashing can discredit any accept that is not yet final. It is swept once all of those have been read again.
  create table if not exists slashings (block integer primary key, time integer not null, swept integer not null);

  -- What a search looks at is kept narrow, and the whole record is apart. A shape is a reference under a policy.
  create table if not exists stones (
    id integer primary key, block integer not null, shape text not null, parent integer, weightUg integer not null,
    holder text, receiver text, state text not null, report text, words text not null
  );
  create index if not exists stonesByParent on stones (parent) where parent is not null;
  create index if not exists stonesByReport on stones (report) where report is not null;
  create table if not exists records (stone integer primary key, json text not null);

  -- As of which block a stone's steps, and a request, were read. A standing accept can be disputed until a time.
  create table if not exists journeys (id integer primary key, block integer not null);
  create table if not exists requests (
    id integer primary key, block integer not null, closedBlock integer, until integer, discredited integer not null,
    json text not null
  );
  create index if not exists requestsByClosing on requests (closedBlock);
  create index if not exists requestsDiscredited on requests (until) where discredited;

  -- Every line of a history, in order, with what its filters look at. Only a step of custody has a record of its own.
  create table if not exists entries (
    block integer, rank integer, item integer, step integer, stone integer not null, request integer,
    time integer not null, parties text not null, standings text not null, json text,
    primary key (block, rank, item, step)
  ) without rowid;
  create index if not exists entriesByStone on entries (stone, block, rank, item, step, request);
  create index if not exists entriesPending on entries (item) where standings = 'pending';
  create index if not exists entriesOfCustody on entries (stone, step) where step > 0;

  -- The standing reports of theft, numbered as they were learnt of. The reference is kept, lest the store lose it.
  create table if not exists thefts (serial integer primary key autoincrement, stone integer unique, reference blob);

  create table if not exists signatures (stone integer primary key, signature blob not null);
  create table if not exists unsigned (stone integer primary key, retryAt real not null);

  -- How far a stone has been compared: with the signatures before it, with thefts up to a serial number, and with
  -- the signatures after it up to a stone. Its short list may have been too long to examine.
  create table if not exists searches (
    stone integer primary key, behind integer not null default 0, theft integer not null default 0,
    ahead integer not null default 0, unexamined integer not null default 0
  );
  create table if not exists repeats (later integer, earlier integer, json text not null, primary key (later, earlier));
  create index if not exists repeatsByEarlier on repeats (earlier);
`;

/** What a reader has copied out for itself. Only its own connection sees these tables, and they end with it. */
export const SPOOL_SCHEMA = `
  create temp table spooledEntries (place integer primary key, rank, item, stone, step, request);
  create temp table spooledStones (reading integer, id integer, json text, primary key (reading, id));
`;
