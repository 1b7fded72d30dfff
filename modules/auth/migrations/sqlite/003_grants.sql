-- +goose Up
-- A session with a client_id is a grant to that client. browser_id is the session in which the user
-- allowed it, and with which it ends unless it is offline. terms is JSON.
ALTER TABLE lk_sessions ADD COLUMN client_id TEXT NOT NULL DEFAULT '';
ALTER TABLE lk_sessions ADD COLUMN browser_id TEXT NOT NULL DEFAULT '';
ALTER TABLE lk_sessions ADD COLUMN offline BOOLEAN NOT NULL DEFAULT false;
ALTER TABLE lk_sessions ADD COLUMN terms TEXT;
CREATE INDEX lk_sessions_client ON lk_sessions (tenant_id, client_id, user_id) WHERE client_id <> '' AND ended_at IS NULL;
