-- +goose Up
-- personal holds the part of the metadata that goes when its user is erased.
CREATE TABLE lk_audit_logs (
    tenant_id     TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    created_at    DATETIME NOT NULL,
    id            TEXT NOT NULL,
    actor_id      TEXT NOT NULL,
    action_type   TEXT NOT NULL,
    resource_type TEXT NOT NULL,
    resource_id   TEXT NOT NULL,
    metadata      TEXT NOT NULL,
    personal      TEXT NOT NULL,
    ip_address    TEXT NOT NULL,
    user_agent    TEXT NOT NULL,
    request_id    TEXT NOT NULL,
    PRIMARY KEY (tenant_id, created_at, id)
);
CREATE INDEX lk_audit_logs_actor_id ON lk_audit_logs (tenant_id, actor_id, created_at, id);
CREATE INDEX lk_audit_logs_action_type ON lk_audit_logs (tenant_id, action_type, created_at, id);
CREATE INDEX lk_audit_logs_resource_type ON lk_audit_logs (tenant_id, resource_type, created_at, id);
CREATE INDEX lk_audit_logs_resource_id ON lk_audit_logs (tenant_id, resource_id, created_at, id);
