-- +goose Up
CREATE TABLE lk_oauth_identities (
    tenant_id  TEXT NOT NULL,
    provider   TEXT NOT NULL,
    subject    TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    created_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, provider, subject),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE UNIQUE INDEX lk_oauth_identities_user ON lk_oauth_identities (tenant_id, user_id, provider);

-- A ticket is the state sent to a provider, or the code sent to an app.
-- content is encrypted, and is dropped when the ticket is used.
CREATE TABLE lk_oauth_tickets (
    tenant_id  TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       BLOB NOT NULL,
    content    BLOB,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);
