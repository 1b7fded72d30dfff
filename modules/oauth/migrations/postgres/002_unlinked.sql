-- +goose Up
-- An identity that was removed from an account does not join it again by its address.
CREATE TABLE lk_oauth_unlinked (
    tenant_id  text COLLATE "C" NOT NULL,
    user_id    text COLLATE "C" NOT NULL,
    provider   text COLLATE "C" NOT NULL,
    subject    text COLLATE "C" NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, user_id, provider, subject),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);

ALTER TABLE lk_oauth_unlinked ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_oauth_unlinked USING (tenant_id = current_setting('latchkey.tenant', true));
