-- +goose Up
-- hint is the start of the key, by which its owner recognises it.
CREATE TABLE lk_access_keys (
    tenant_id    TEXT NOT NULL,
    id           TEXT NOT NULL,
    user_id      TEXT NOT NULL,
    hash         BLOB NOT NULL,
    name         TEXT NOT NULL,
    hint         TEXT NOT NULL,
    narrowed     BOOLEAN NOT NULL,
    permissions  TEXT NOT NULL,
    expires_at   DATETIME,
    last_used_at DATETIME,
    created_at   DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE UNIQUE INDEX lk_access_keys_hash ON lk_access_keys (tenant_id, hash);
CREATE INDEX lk_access_keys_user ON lk_access_keys (tenant_id, user_id);
