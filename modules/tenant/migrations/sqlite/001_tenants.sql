-- +goose Up
CREATE TABLE lk_tenants (
    id         TEXT NOT NULL PRIMARY KEY CHECK (id <> ''),
    name       TEXT NOT NULL,
    status     TEXT NOT NULL,
    created_at DATETIME NOT NULL,
    updated_at DATETIME NOT NULL
);
INSERT INTO lk_tenants VALUES ('default', 'Default', 'active', datetime() || '+00:00', datetime() || '+00:00');
