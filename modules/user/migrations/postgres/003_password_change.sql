-- +goose Up
-- no_email marks an imported user who had no address, and holds a made-up one.
ALTER TABLE lk_users ADD COLUMN must_change_password boolean NOT NULL DEFAULT false;
ALTER TABLE lk_users ADD COLUMN no_email boolean NOT NULL DEFAULT false;
