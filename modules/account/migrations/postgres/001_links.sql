-- +goose Up
-- address is where the link was sent. A row outlives its link, so that a late
-- click can be told "expired" or "used".
CREATE TABLE lk_links (
    tenant_id  text COLLATE "C" NOT NULL,
    hash       bytea NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    purpose    text NOT NULL,
    address    text NOT NULL,
    used       boolean NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_links_user ON lk_links (tenant_id, user_id);

-- hash is the keyed hash of an address and a kind of mail.
CREATE TABLE lk_mail_cooldowns (
    tenant_id  text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       bytea NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);

ALTER TABLE lk_links ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_links USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_mail_cooldowns ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_mail_cooldowns USING (tenant_id = current_setting('latchkey.tenant', true));
