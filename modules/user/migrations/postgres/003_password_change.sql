-- +goose Up
-- no_email marks an imported user who had no address, and holds a made-up one.
ALTER TABLE lk_users ADD COLUMN must_change_password boolean NOT NULL DEFAULT false;
ALTER TABLE lk_users ADD COLUMN no_email boolean NOT NULL DEFAULT false;

-- user_id is the first administrator, if one was made, and first_password is true until their password changes.
ALTER TABLE lk_first_admins ADD COLUMN user_id text COLLATE "C", ADD COLUMN first_password boolean NOT NULL DEFAULT false;
-- An earlier release made that user in the same transaction as this row. Only the default tenant has one.
SET LOCAL latchkey.tenant = 'default';
UPDATE lk_first_admins SET user_id = first.id, first_password = first.credential_version = 1 FROM (
    SELECT u.tenant_id, u.id, u.credential_version FROM lk_users u JOIN lk_first_admins f ON f.tenant_id = u.tenant_id
    WHERE u.created_at BETWEEN f.created_at AND f.created_at + interval '2 seconds' ORDER BY u.created_at, u.id LIMIT 1) AS first
WHERE first.tenant_id = lk_first_admins.tenant_id;
