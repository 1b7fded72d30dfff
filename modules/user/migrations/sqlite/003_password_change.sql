-- +goose Up
-- no_email marks an imported user who had no address, and holds a made-up one.
ALTER TABLE lk_users ADD COLUMN must_change_password BOOLEAN NOT NULL DEFAULT false;
ALTER TABLE lk_users ADD COLUMN no_email BOOLEAN NOT NULL DEFAULT false;

-- user_id is the first administrator, if one was made, and first_password is true until their password changes.
ALTER TABLE lk_first_admins ADD COLUMN user_id TEXT;
ALTER TABLE lk_first_admins ADD COLUMN first_password BOOLEAN NOT NULL DEFAULT false;
-- An earlier release made that user in the same transaction as this row.
UPDATE lk_first_admins SET user_id = first.id, first_password = first.credential_version = 1 FROM (
    SELECT u.tenant_id, u.id, u.credential_version FROM lk_users u JOIN lk_first_admins f ON f.tenant_id = u.tenant_id
    WHERE u.created_at >= f.created_at AND unixepoch(u.created_at) <= unixepoch(f.created_at) + 2 ORDER BY u.created_at, u.id LIMIT 1) AS first
WHERE first.tenant_id = lk_first_admins.tenant_id;
