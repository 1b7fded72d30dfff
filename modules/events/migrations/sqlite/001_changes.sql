-- +goose Up
-- AUTOINCREMENT keeps a number from being used again after its row is pruned.
CREATE TABLE lk_changes (
    seq        INTEGER PRIMARY KEY AUTOINCREMENT,
    cache      TEXT NOT NULL,
    tenant     TEXT NOT NULL,
    entry      TEXT NOT NULL,
    created_at INTEGER NOT NULL DEFAULT (unixepoch())
);
