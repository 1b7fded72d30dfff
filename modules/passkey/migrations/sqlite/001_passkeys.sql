-- +goose Up
-- user_handle is the random name by which authenticators know the user. public_key is in COSE form.
CREATE TABLE lk_passkeys (
    tenant_id       TEXT NOT NULL,
    user_id         TEXT NOT NULL,
    id              TEXT NOT NULL,
    name            TEXT NOT NULL,
    credential_id   BLOB NOT NULL,
    user_handle     BLOB NOT NULL,
    public_key      BLOB NOT NULL,
    sign_count      INTEGER NOT NULL,
    transports      TEXT NOT NULL,
    user_verified   BOOLEAN NOT NULL,
    backup_eligible BOOLEAN NOT NULL,
    backed_up       BOOLEAN NOT NULL,
    last_used_at    DATETIME,
    created_at      DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, credential_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_passkeys_user ON lk_passkeys (tenant_id, user_id);

-- owner is the session that is adding a passkey, or '' for a sign-in. state is JSON.
CREATE TABLE lk_passkey_challenges (
    tenant_id  TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    challenge  TEXT NOT NULL,
    owner      TEXT NOT NULL,
    state      TEXT NOT NULL,
    used       BOOLEAN NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, challenge)
);
