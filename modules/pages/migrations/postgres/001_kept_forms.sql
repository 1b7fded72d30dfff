-- +goose Up
-- A form that waits for its session's re-authentication. Only the browser that sent it has the key to sealed.
CREATE TABLE lk_kept_forms (
    tenant_id  text COLLATE "C" NOT NULL,
    id         text COLLATE "C" NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    session_id text COLLATE "C" NOT NULL,
    sealed     bytea NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_kept_forms_user ON lk_kept_forms (tenant_id, user_id);

ALTER TABLE lk_kept_forms ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_kept_forms USING (tenant_id = current_setting('latchkey.tenant', true));
