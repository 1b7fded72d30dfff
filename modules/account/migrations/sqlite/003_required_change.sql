-- +goose Up
-- credential_version is the user's at the sign-in that gave the token. A mailed link has none.
ALTER TABLE lk_links ADD COLUMN credential_version INTEGER NOT NULL DEFAULT 0;
