-- +goose Up
-- A column that ends in _key holds the form in which its neighbour is matched.
CREATE TABLE lk_users (
    tenant_id          TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id                 TEXT NOT NULL,
    username           TEXT NOT NULL,
    username_key       TEXT,
    email              TEXT NOT NULL,
    email_key          TEXT NOT NULL,
    email_verified_at  DATETIME,
    unclaimed          BOOLEAN NOT NULL,
    unvouched          BOOLEAN NOT NULL,
    password_hash      TEXT NOT NULL,
    credential_version INTEGER NOT NULL,
    display_name       TEXT NOT NULL,
    first_name         TEXT NOT NULL,
    last_name          TEXT NOT NULL,
    avatar_url         TEXT NOT NULL,
    metadata           TEXT NOT NULL,
    app_metadata       TEXT NOT NULL,
    status             TEXT NOT NULL,
    mfa_enabled        BOOLEAN NOT NULL,
    oauth_providers    TEXT NOT NULL,
    last_login_at      DATETIME,
    created_at         DATETIME NOT NULL,
    updated_at         DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CREATE UNIQUE INDEX lk_users_email ON lk_users (tenant_id, email_key);
CREATE UNIQUE INDEX lk_users_username ON lk_users (tenant_id, username_key);
CREATE INDEX lk_users_created ON lk_users (tenant_id, created_at, id);

-- The words by which a search finds a user.
CREATE TABLE lk_user_terms (
    tenant_id TEXT NOT NULL,
    term      TEXT NOT NULL,
    user_id   TEXT NOT NULL,
    PRIMARY KEY (tenant_id, user_id, term),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
) WITHOUT ROWID;
CREATE INDEX lk_user_terms_term ON lk_user_terms (tenant_id, term, user_id);

CREATE TABLE lk_user_roles (
    tenant_id   TEXT NOT NULL,
    user_id     TEXT NOT NULL,
    role_key    TEXT NOT NULL,
    assigned_at DATETIME NOT NULL,
    assigned_by TEXT NOT NULL,
    PRIMARY KEY (tenant_id, user_id, role_key),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, role_key) REFERENCES lk_roles ON DELETE CASCADE
) WITHOUT ROWID;
CREATE INDEX lk_user_roles_role ON lk_user_roles (tenant_id, role_key, user_id);

-- A row here outlives the first administrator, who is therefore made only once.
CREATE TABLE lk_first_admins (
    tenant_id  TEXT NOT NULL PRIMARY KEY REFERENCES lk_tenants ON DELETE CASCADE,
    created_at DATETIME NOT NULL
);
