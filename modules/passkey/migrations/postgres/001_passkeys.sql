-- +goose Up
-- user_handle is the random name by which authenticators know the user. public_key is in COSE form.
CREATE TABLE lk_passkeys (
    tenant_id       text COLLATE "C" NOT NULL,
    user_id         text COLLATE "C" NOT NULL,
    id              text COLLATE "C" NOT NULL,
    name            text NOT NULL,
    credential_id   bytea NOT NULL,
    user_handle     bytea NOT NULL,
    public_key      bytea NOT NULL,
    sign_count      bigint NOT NULL,
    transports      text NOT NULL,
    user_verified   boolean NOT NULL,
    backup_eligible boolean NOT NULL,
    backed_up       boolean NOT NULL,
    last_used_at    timestamptz,
    created_at      timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, credential_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_passkeys_user ON lk_passkeys (tenant_id, user_id);

-- owner is the session that is adding a passkey, or '' for a sign-in. state is JSON.
CREATE TABLE lk_passkey_challenges (
    tenant_id  text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    challenge  text COLLATE "C" NOT NULL,
    owner      text NOT NULL,
    state      text NOT NULL,
    used       boolean NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, challenge)
);

ALTER TABLE lk_passkeys ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_passkeys USING (tenant_id = current_setting('latchkey.tenant', true));
ALTER TABLE lk_passkey_challenges ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_passkey_challenges USING (tenant_id = current_setting('latchkey.tenant', true));
