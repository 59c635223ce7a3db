/** Raise it with any change to the tables. The version is in the file's name, so an older index is left alone. */
export const SCHEMA_VERSION = 1;

export const SCHEMA = `
  -- The blocks up to which the logs have been read. Once the stones are as of a block too, it is complete.
  create table if not exists checkpoints (block integer primary key, hash text not null, complete integer not null);

  -- Every event of a stone or a request, by which its history can be found.
  create table if not exists events (
    block integer, position integer, name text not null, transactionHash text not null, stone integer, request integer,
    primary key (block, position)
  ) without rowid;
  create index if not exists eventsByTransaction on events (transactionHash);
  create index if not exists eventsByStone on events (stone);
  create index if not exists eventsByRequest on events (request);

  -- Stones to read again from the contracts, as of this block or a later one.
  create table if not exists stale (stone integer primary key, block integer not null);

  -- What a search looks at is kept narrow, and the whole record is apart. A shape is a reference under a policy.
  create table if not exists stones (
    id integer primary key, block integer not null, shape text not null, parent integer, weightUg integer not null,
    holder text, state text not null, report text, words text not null
  );
  create index if not exists stonesByParent on stones (parent) where parent is not null;
  create index if not exists stonesByReport on stones (report) where report is not null;
  create table if not exists records (stone integer primary key, json text not null);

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
