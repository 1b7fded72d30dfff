-- +goose Up
-- personal holds the part of the metadata that goes when its user is erased.
CREATE TABLE lk_audit_logs (
    tenant_id     text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    created_at    timestamptz NOT NULL,
    id            text COLLATE "C" NOT NULL,
    actor_id      text COLLATE "C" NOT NULL,
    action_type   text COLLATE "C" NOT NULL,
    resource_type text COLLATE "C" NOT NULL,
    resource_id   text COLLATE "C" NOT NULL,
    metadata      text NOT NULL,
    personal      text NOT NULL,
    ip_address    text NOT NULL,
    user_agent    text NOT NULL,
    request_id    text NOT NULL,
    PRIMARY KEY (tenant_id, created_at, id)
);
CREATE INDEX lk_audit_logs_actor_id ON lk_audit_logs (tenant_id, actor_id, created_at, id);
CREATE INDEX lk_audit_logs_action_type ON lk_audit_logs (tenant_id, action_type, created_at, id);
CREATE INDEX lk_audit_logs_resource_type ON lk_audit_logs (tenant_id, resource_type, created_at, id);
CREATE INDEX lk_audit_logs_resource_id ON lk_audit_logs (tenant_id, resource_id, created_at, id);

ALTER TABLE lk_audit_logs ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_audit_logs USING (tenant_id = current_setting('latchkey.tenant', true));
