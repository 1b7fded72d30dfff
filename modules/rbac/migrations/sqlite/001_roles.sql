-- +goose Up
CREATE TABLE lk_roles (
    tenant_id       TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    key             TEXT NOT NULL,
    name            TEXT NOT NULL,
    description     TEXT NOT NULL,
    permissions     TEXT NOT NULL,
    is_system       BOOLEAN NOT NULL,
    is_default      BOOLEAN NOT NULL,
    self_assignable BOOLEAN NOT NULL,
    max_users       INTEGER NOT NULL,
    PRIMARY KEY (tenant_id, key)
);
