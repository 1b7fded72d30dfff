-- +goose Up
ALTER TABLE lk_users ADD COLUMN locale TEXT NOT NULL DEFAULT '';
