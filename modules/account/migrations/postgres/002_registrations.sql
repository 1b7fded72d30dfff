-- +goose Up
-- A link is void once its user has been disabled.
ALTER TABLE lk_links ADD COLUMN voided boolean NOT NULL DEFAULT false;

-- A registration that has no user yet, with a row for each of its links. user_id is the id that its user will
-- have. password_hash is emptied when the address is registered again with another, and all is once a link is used.
CREATE TABLE lk_registrations (
    tenant_id     text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash          bytea NOT NULL,
    user_id       text COLLATE "C" NOT NULL,
    mailbox       text COLLATE "C" NOT NULL,
    email         text NOT NULL,
    username      text NOT NULL,
    profile       text NOT NULL,
    role          text NOT NULL,
    password_hash text NOT NULL,
    used          boolean NOT NULL,
    expires_at    timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);
CREATE INDEX lk_registrations_mailbox ON lk_registrations (tenant_id, mailbox, expires_at);

ALTER TABLE lk_registrations ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_registrations USING (tenant_id = current_setting('latchkey.tenant', true));
