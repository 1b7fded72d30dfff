-- +goose Up
-- credentials names those that opened the session, beyond the password. An older session has only its amr.
ALTER TABLE lk_sessions ADD COLUMN credentials text NOT NULL DEFAULT '[]';
