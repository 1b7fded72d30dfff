-- +goose Up
-- The auth module reads and rotates these, as it does lk_signing_keys.
CREATE TABLE lk_oidc_keys (
    id          TEXT PRIMARY KEY,
    algorithm   TEXT NOT NULL,
    private_key BLOB NOT NULL,
    created_at  DATETIME NOT NULL,
    signs_from  DATETIME NOT NULL,
    token_life  INTEGER NOT NULL,
    cache_life  INTEGER NOT NULL
);

-- A client that is declared in the settings has no row. editors lists the users who have made or changed one.
-- The last three columns are for a client that has registered itself, and fresh_until only for a metadata document's.
CREATE TABLE lk_oidc_clients (
    tenant_id                 TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id                        TEXT NOT NULL,
    source                    TEXT NOT NULL,
    name                      TEXT NOT NULL,
    public                    BOOLEAN NOT NULL,
    first_party               BOOLEAN NOT NULL,
    redirect_uris             TEXT NOT NULL,
    grant_types               TEXT NOT NULL,
    scopes                    TEXT NOT NULL,
    resources                 TEXT NOT NULL,
    roles                     TEXT NOT NULL,
    post_logout_redirect_uris TEXT NOT NULL,
    backchannel_logout_uri    TEXT NOT NULL,
    jwks                      TEXT NOT NULL,
    jwks_uri                  TEXT NOT NULL,
    secret_hash               BLOB,
    previous_hash             BLOB,
    previous_until            DATETIME,
    editors                   TEXT NOT NULL,
    created_at                DATETIME NOT NULL,
    updated_at                DATETIME NOT NULL,
    used                      BOOLEAN NOT NULL,
    fresh_until               DATETIME,
    expires_at                DATETIME,
    PRIMARY KEY (tenant_id, id)
);

-- The clients in the settings that have had a grant. By this a server notices that one has been removed.
CREATE TABLE lk_oidc_declared (
    tenant_id              TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id                     TEXT NOT NULL,
    backchannel_logout_uri TEXT NOT NULL,
    PRIMARY KEY (tenant_id, id)
);

-- stored_id repeats client_id where the client has a row, and is otherwise null.
-- places lists where a client that has registered itself may take the user.
CREATE TABLE lk_oidc_consents (
    tenant_id  TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    client_id  TEXT NOT NULL,
    stored_id  TEXT,
    scopes     TEXT NOT NULL,
    resources  TEXT NOT NULL,
    places     TEXT NOT NULL,
    created_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, user_id, client_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, stored_id) REFERENCES lk_oidc_clients ON DELETE CASCADE
);
CREATE INDEX lk_oidc_consents_client ON lk_oidc_consents (tenant_id, stored_id);

-- hash and user_hash are keyed hashes of the device code and the user code. by_basic is true where the last poll used Basic authentication.
CREATE TABLE lk_oidc_device_codes (
    tenant_id  TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       BLOB NOT NULL,
    user_hash  BLOB NOT NULL,
    client_id  TEXT NOT NULL,
    scopes     TEXT NOT NULL,
    resources  TEXT NOT NULL,
    status     TEXT NOT NULL,
    grant_id   TEXT NOT NULL,
    polled_at  DATETIME,
    by_basic   BOOLEAN NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);
CREATE UNIQUE INDEX lk_oidc_device_codes_user ON lk_oidc_device_codes (tenant_id, user_hash);

-- How many wrong user codes a user has entered.
CREATE TABLE lk_oidc_guesses (
    tenant_id  TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    failures   INTEGER NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, user_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

-- Client assertions that have been used, and client-credentials tokens that have been revoked.
CREATE TABLE lk_oidc_spent (
    tenant_id  TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       BLOB NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);
