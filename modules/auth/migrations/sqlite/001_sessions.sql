-- +goose Up
CREATE TABLE lk_signing_keys (
    id          TEXT NOT NULL PRIMARY KEY,
    algorithm   TEXT NOT NULL,
    private_key BLOB NOT NULL,
    created_at  DATETIME NOT NULL,
    signs_from  DATETIME NOT NULL,
    token_life  INTEGER NOT NULL,
    cache_life  INTEGER NOT NULL
);

-- An ended session stays until it expires, so that its tokens are still known.
CREATE TABLE lk_sessions (
    tenant_id         TEXT NOT NULL,
    id                TEXT NOT NULL,
    user_id           TEXT NOT NULL,
    seed              TEXT NOT NULL,
    generation        INTEGER NOT NULL,
    rotations         TEXT NOT NULL,
    remember          BOOLEAN NOT NULL,
    amr               TEXT NOT NULL,
    ip_address        TEXT NOT NULL,
    user_agent        TEXT NOT NULL,
    device_info       TEXT NOT NULL,
    device_token      TEXT NOT NULL,
    access_key_id     TEXT NOT NULL,
    narrowed          BOOLEAN NOT NULL,
    narrowed_to       TEXT NOT NULL,
    not_after         DATETIME,
    authenticated_at  DATETIME NOT NULL,
    created_at        DATETIME NOT NULL,
    last_refreshed_at DATETIME,
    expires_at        DATETIME NOT NULL,
    ended_at          DATETIME,
    end_reason        TEXT NOT NULL,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_sessions_user ON lk_sessions (tenant_id, user_id, created_at);

-- subject is a user, or the keyed hash of an identifier that nobody has.
-- origin is a row of lk_known_origins, '' for everybody else, or 'code' for wrong codes from anywhere.
CREATE TABLE lk_lockouts (
    tenant_id  TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    subject    TEXT NOT NULL,
    origin     TEXT NOT NULL,
    failures   INTEGER NOT NULL,
    locked_to  DATETIME NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, subject, origin)
);

-- origin is the keyed hash of an address from which the user has signed in.
CREATE TABLE lk_known_origins (
    tenant_id  TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    origin     TEXT NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, user_id, origin),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
