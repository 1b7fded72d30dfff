-- +goose Up
-- hint is the start of the key, by which its owner recognises it.
CREATE TABLE lk_access_keys (
    tenant_id    text COLLATE "C" NOT NULL,
    id           text COLLATE "C" NOT NULL,
    user_id      text COLLATE "C" NOT NULL,
    hash         bytea NOT NULL,
    name         text NOT NULL,
    hint         text NOT NULL,
    narrowed     boolean NOT NULL,
    permissions  text NOT NULL,
    expires_at   timestamptz,
    last_used_at timestamptz,
    created_at   timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE UNIQUE INDEX lk_access_keys_hash ON lk_access_keys (tenant_id, hash);
CREATE INDEX lk_access_keys_user ON lk_access_keys (tenant_id, user_id);

ALTER TABLE lk_access_keys ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_access_keys USING (tenant_id = current_setting('latchkey.tenant', true));
