-- +goose Up
CREATE TABLE lk_signing_keys (
    id          text PRIMARY KEY,
    algorithm   text NOT NULL,
    private_key bytea NOT NULL,
    created_at  timestamptz NOT NULL,
    signs_from  timestamptz NOT NULL,
    token_life  bigint NOT NULL,
    cache_life  bigint NOT NULL
);

-- An ended session stays until it expires, so that its tokens are still known.
CREATE TABLE lk_sessions (
    tenant_id         text COLLATE "C" NOT NULL,
    id                text COLLATE "C" NOT NULL,
    user_id           text COLLATE "C" NOT NULL,
    seed              text NOT NULL,
    generation        bigint NOT NULL,
    rotations         text NOT NULL,
    remember          boolean NOT NULL,
    amr               text NOT NULL,
    ip_address        text NOT NULL,
    user_agent        text NOT NULL,
    device_info       text NOT NULL,
    device_token      text NOT NULL,
    access_key_id     text NOT NULL,
    narrowed          boolean NOT NULL,
    narrowed_to       text NOT NULL,
    not_after         timestamptz,
    authenticated_at  timestamptz NOT NULL,
    created_at        timestamptz NOT NULL,
    last_refreshed_at timestamptz,
    expires_at        timestamptz NOT NULL,
    ended_at          timestamptz,
    end_reason        text NOT NULL,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_sessions_user ON lk_sessions (tenant_id, user_id, created_at);

-- subject is a user, or the keyed hash of an identifier that nobody has.
-- origin is a row of lk_known_origins, '' for everybody else, or 'code' for wrong codes from anywhere.
CREATE TABLE lk_lockouts (
    tenant_id  text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    subject    text COLLATE "C" NOT NULL,
    origin     text COLLATE "C" NOT NULL,
    failures   integer NOT NULL,
    locked_to  timestamptz NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, subject, origin)
);

-- origin is the keyed hash of an address from which the user has signed in.
CREATE TABLE lk_known_origins (
    tenant_id  text COLLATE "C" NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    origin     text COLLATE "C" NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, user_id, origin),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

ALTER TABLE lk_sessions ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_sessions USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_lockouts ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_lockouts USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_known_origins ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_known_origins USING (tenant_id = current_setting('latchkey.tenant', true));
