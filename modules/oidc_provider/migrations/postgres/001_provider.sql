-- +goose Up
-- The auth module reads and rotates these, as it does lk_signing_keys.
CREATE TABLE lk_oidc_keys (
    id          text PRIMARY KEY,
    algorithm   text NOT NULL,
    private_key bytea NOT NULL,
    created_at  timestamptz NOT NULL,
    signs_from  timestamptz NOT NULL,
    token_life  bigint NOT NULL,
    cache_life  bigint NOT NULL
);

-- A client that is declared in the settings has no row. editors lists the users who have made or changed one.
-- The last three columns are for a client that has registered itself, and fresh_until only for a metadata document's.
CREATE TABLE lk_oidc_clients (
    tenant_id                 text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id                        text COLLATE "C" NOT NULL,
    source                    text NOT NULL,
    name                      text NOT NULL,
    public                    boolean NOT NULL,
    first_party               boolean NOT NULL,
    redirect_uris             text NOT NULL,
    grant_types               text NOT NULL,
    scopes                    text NOT NULL,
    resources                 text NOT NULL,
    roles                     text NOT NULL,
    post_logout_redirect_uris text NOT NULL,
    backchannel_logout_uri    text NOT NULL,
    jwks                      text NOT NULL,
    jwks_uri                  text NOT NULL,
    secret_hash               bytea,
    previous_hash             bytea,
    previous_until            timestamptz,
    editors                   text NOT NULL,
    created_at                timestamptz NOT NULL,
    updated_at                timestamptz NOT NULL,
    used                      boolean NOT NULL,
    fresh_until               timestamptz,
    expires_at                timestamptz,
    PRIMARY KEY (tenant_id, id)
);

-- The clients in the settings that have had a grant. By this a server notices that one has been removed.
CREATE TABLE lk_oidc_declared (
    tenant_id              text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id                     text COLLATE "C" NOT NULL,
    backchannel_logout_uri text NOT NULL,
    PRIMARY KEY (tenant_id, id)
);

-- stored_id repeats client_id where the client has a row, and is otherwise null.
-- places lists where a client that has registered itself may take the user.
CREATE TABLE lk_oidc_consents (
    tenant_id  text COLLATE "C" NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    client_id  text COLLATE "C" NOT NULL,
    stored_id  text COLLATE "C",
    scopes     text NOT NULL,
    resources  text NOT NULL,
    places     text NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, user_id, client_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, stored_id) REFERENCES lk_oidc_clients ON DELETE CASCADE
);
CREATE INDEX lk_oidc_consents_client ON lk_oidc_consents (tenant_id, stored_id);

-- hash and user_hash are keyed hashes of the device code and the user code. by_basic is true where the last poll used Basic authentication.
CREATE TABLE lk_oidc_device_codes (
    tenant_id  text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       bytea NOT NULL,
    user_hash  bytea NOT NULL,
    client_id  text NOT NULL,
    scopes     text NOT NULL,
    resources  text NOT NULL,
    status     text NOT NULL,
    grant_id   text NOT NULL,
    polled_at  timestamptz,
    by_basic   boolean NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);
CREATE UNIQUE INDEX lk_oidc_device_codes_user ON lk_oidc_device_codes (tenant_id, user_hash);

-- How many wrong user codes a user has entered.
CREATE TABLE lk_oidc_guesses (
    tenant_id  text COLLATE "C" NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    failures   integer NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, user_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

-- Client assertions that have been used, and client-credentials tokens that have been revoked.
CREATE TABLE lk_oidc_spent (
    tenant_id  text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       bytea NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);

ALTER TABLE lk_oidc_clients ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oidc_clients USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_oidc_consents ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oidc_consents USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_oidc_device_codes ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oidc_device_codes USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_oidc_guesses ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oidc_guesses USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_oidc_spent ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oidc_spent USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_oidc_declared ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oidc_declared USING (tenant_id = current_setting('latchkey.tenant', true));
