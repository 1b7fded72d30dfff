-- +goose Up
-- Outside a tenant's transaction latchkey.tenant reads as '', so no id may be that.
CREATE TABLE lk_tenants (
    id         text COLLATE "C" PRIMARY KEY CHECK (id <> ''),
    name       text NOT NULL,
    status     text NOT NULL,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL
);
INSERT INTO lk_tenants VALUES ('default', 'Default', 'active', now(), now());
