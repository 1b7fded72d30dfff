-- +goose Up
-- Both secrets are encrypted. pending is one that has been shown and not yet
-- confirmed. last_step is the latest 30-second step whose code has been used.
CREATE TABLE lk_mfa_factors (
    tenant_id          text COLLATE "C" NOT NULL,
    user_id            text COLLATE "C" NOT NULL,
    secret             bytea,
    last_step          bigint NOT NULL,
    pending            bytea,
    pending_expires_at timestamptz,
    PRIMARY KEY (tenant_id, user_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

CREATE TABLE lk_mfa_backup_codes (
    tenant_id text COLLATE "C" NOT NULL,
    user_id   text COLLATE "C" NOT NULL,
    hash      bytea NOT NULL,
    used      boolean NOT NULL,
    PRIMARY KEY (tenant_id, user_id, hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

-- proof is the first factor's, as JSON.
CREATE TABLE lk_mfa_challenges (
    tenant_id  text COLLATE "C" NOT NULL,
    hash       bytea NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    proof      text NOT NULL,
    tries_left integer NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_mfa_challenges_user ON lk_mfa_challenges (tenant_id, user_id);

ALTER TABLE lk_mfa_factors ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_mfa_factors USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_mfa_backup_codes ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_mfa_backup_codes USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_mfa_challenges ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_mfa_challenges USING (tenant_id = current_setting('latchkey.tenant', true));
