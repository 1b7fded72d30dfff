-- +goose Up
-- Both secrets are encrypted. pending is one that has been shown and not yet
-- confirmed. last_step is the latest 30-second step whose code has been used.
CREATE TABLE lk_mfa_factors (
    tenant_id          TEXT NOT NULL,
    user_id            TEXT NOT NULL,
    secret             BLOB,
    last_step          INTEGER NOT NULL,
    pending            BLOB,
    pending_expires_at DATETIME,
    PRIMARY KEY (tenant_id, user_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

CREATE TABLE lk_mfa_backup_codes (
    tenant_id TEXT NOT NULL,
    user_id   TEXT NOT NULL,
    hash      BLOB NOT NULL,
    used      BOOLEAN NOT NULL,
    PRIMARY KEY (tenant_id, user_id, hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

-- proof is the first factor's, as JSON.
CREATE TABLE lk_mfa_challenges (
    tenant_id  TEXT NOT NULL,
    hash       BLOB NOT NULL,
    user_id    TEXT NOT NULL,
    proof      TEXT NOT NULL,
    tries_left INTEGER NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_mfa_challenges_user ON lk_mfa_challenges (tenant_id, user_id);
