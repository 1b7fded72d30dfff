-- +goose Up
CREATE TABLE lk_keys (
    id         bytea PRIMARY KEY,
    purpose    text NOT NULL,
    wrapped    bytea NOT NULL,
    created_at timestamptz NOT NULL
);
