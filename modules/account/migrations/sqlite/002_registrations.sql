-- +goose Up
-- A link is void once its user has been disabled.
ALTER TABLE lk_links ADD COLUMN voided BOOLEAN NOT NULL DEFAULT false;

-- A registration that has no user yet, with a row for each of its links. user_id is the id that its user will
-- have. password_hash is emptied when the address is registered again with another, and all is once a link is used.
CREATE TABLE lk_registrations (
    tenant_id     TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash          BLOB NOT NULL,
    user_id       TEXT NOT NULL,
    mailbox       TEXT NOT NULL,
    email         TEXT NOT NULL,
    username      TEXT NOT NULL,
    profile       TEXT NOT NULL,
    role          TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    used          BOOLEAN NOT NULL,
    expires_at    DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);
CREATE INDEX lk_registrations_mailbox ON lk_registrations (tenant_id, mailbox, expires_at);
