-- +goose Up
CREATE TABLE lk_oauth_identities (
    tenant_id  text COLLATE "C" NOT NULL,
    provider   text COLLATE "C" NOT NULL,
    subject    text COLLATE "C" NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, provider, subject),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE UNIQUE INDEX lk_oauth_identities_user ON lk_oauth_identities (tenant_id, user_id, provider);

-- A ticket is the state sent to a provider, or the code sent to an app.
-- content is encrypted, and is dropped when the ticket is used.
CREATE TABLE lk_oauth_tickets (
    tenant_id  text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       bytea NOT NULL,
    content    bytea,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);

ALTER TABLE lk_oauth_identities ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oauth_identities USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_oauth_tickets ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oauth_tickets USING (tenant_id = current_setting('latchkey.tenant', true));
