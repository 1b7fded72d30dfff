-- +goose Up
-- A column that ends in _key holds the form in which its neighbour is matched.
CREATE TABLE lk_users (
    tenant_id          text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id                 text COLLATE "C" NOT NULL,
    username           text NOT NULL,
    username_key       text COLLATE "C",
    email              text NOT NULL,
    email_key          text COLLATE "C" NOT NULL,
    email_verified_at  timestamptz,
    unclaimed          boolean NOT NULL,
    unvouched          boolean NOT NULL,
    password_hash      text NOT NULL,
    credential_version bigint NOT NULL,
    display_name       text NOT NULL,
    first_name         text NOT NULL,
    last_name          text NOT NULL,
    avatar_url         text NOT NULL,
    metadata           text NOT NULL,
    app_metadata       text NOT NULL,
    status             text NOT NULL,
    mfa_enabled        boolean NOT NULL,
    oauth_providers    text NOT NULL,
    last_login_at      timestamptz,
    created_at         timestamptz NOT NULL,
    updated_at         timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CREATE UNIQUE INDEX lk_users_email ON lk_users (tenant_id, email_key);
CREATE UNIQUE INDEX lk_users_username ON lk_users (tenant_id, username_key);
CREATE INDEX lk_users_created ON lk_users (tenant_id, created_at, id);

-- The words by which a search finds a user.
CREATE TABLE lk_user_terms (
    tenant_id text COLLATE "C" NOT NULL,
    term      text COLLATE "C" NOT NULL,
    user_id   text COLLATE "C" NOT NULL,
    PRIMARY KEY (tenant_id, user_id, term),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_user_terms_term ON lk_user_terms (tenant_id, term, user_id);

CREATE TABLE lk_user_roles (
    tenant_id   text COLLATE "C" NOT NULL,
    user_id     text COLLATE "C" NOT NULL,
    role_key    text COLLATE "C" NOT NULL,
    assigned_at timestamptz NOT NULL,
    assigned_by text NOT NULL,
    PRIMARY KEY (tenant_id, user_id, role_key),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, role_key) REFERENCES lk_roles ON DELETE CASCADE
);
CREATE INDEX lk_user_roles_role ON lk_user_roles (tenant_id, role_key, user_id);

-- A row here outlives the first administrator, who is therefore made only once.
CREATE TABLE lk_first_admins (
    tenant_id  text COLLATE "C" PRIMARY KEY REFERENCES lk_tenants ON DELETE CASCADE,
    created_at timestamptz NOT NULL
);

ALTER TABLE lk_users ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_users USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_user_terms ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_user_terms USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_user_roles ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_user_roles USING (tenant_id = current_setting('latchkey.tenant', true));

ALTER TABLE lk_first_admins ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_first_admins USING (tenant_id = current_setting('latchkey.tenant', true));
