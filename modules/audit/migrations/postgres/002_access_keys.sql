-- +goose Up
ALTER TABLE lk_audit_logs ADD COLUMN access_key_id text NOT NULL DEFAULT '';
CREATE INDEX lk_audit_logs_access_key_id ON lk_audit_logs (tenant_id, access_key_id, created_at, id) WHERE access_key_id <> '';
