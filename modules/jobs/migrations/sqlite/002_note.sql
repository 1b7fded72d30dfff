-- +goose Up
-- What became of a job that is done but was not delivered, such as a mail that was only printed.
ALTER TABLE lk_jobs ADD COLUMN note TEXT NOT NULL DEFAULT '';
