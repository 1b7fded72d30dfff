-- +goose Up
-- self_registered tells an unclaimed account that registered itself from one that was imported.
-- handed_over marks an unvouched account whose password an administrator has set.
ALTER TABLE lk_users ADD COLUMN self_registered boolean NOT NULL DEFAULT false,
    ADD COLUMN handed_over boolean NOT NULL DEFAULT false, ADD COLUMN email_changed_at timestamptz;
CREATE INDEX lk_users_provisional ON lk_users (tenant_id, created_at) WHERE self_registered AND unclaimed;
