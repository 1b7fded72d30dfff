-- +goose Up
ALTER TABLE lk_users ADD COLUMN locale text NOT NULL DEFAULT '';
