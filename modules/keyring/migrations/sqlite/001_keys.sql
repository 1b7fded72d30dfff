-- +goose Up
CREATE TABLE lk_keys (
    id         BLOB NOT NULL PRIMARY KEY,
    purpose    TEXT NOT NULL,
    wrapped    BLOB NOT NULL,
    created_at DATETIME NOT NULL
);
