-- +goose Up
-- self_registered tells an unclaimed account that registered itself from one that was imported.
-- handed_over marks an unvouched account whose password an administrator has set.
ALTER TABLE lk_users ADD COLUMN self_registered BOOLEAN NOT NULL DEFAULT false;
ALTER TABLE lk_users ADD COLUMN handed_over BOOLEAN NOT NULL DEFAULT false;
ALTER TABLE lk_users ADD COLUMN email_changed_at DATETIME;
CREATE INDEX lk_users_provisional ON lk_users (tenant_id, created_at) WHERE self_registered AND unclaimed;
