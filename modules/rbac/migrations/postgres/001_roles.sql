-- +goose Up
CREATE TABLE lk_roles (
    tenant_id       text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    key             text COLLATE "C" NOT NULL,
    name            text NOT NULL,
    description     text NOT NULL,
    permissions     text NOT NULL,
    is_system       boolean NOT NULL,
    is_default      boolean NOT NULL,
    self_assignable boolean NOT NULL,
    max_users       integer NOT NULL,
    PRIMARY KEY (tenant_id, key)
);

ALTER TABLE lk_roles ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_roles USING (tenant_id = current_setting('latchkey.tenant', true));
