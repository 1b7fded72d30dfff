-- +goose Up
-- What a job is about, for its log. The payload says so too, but is encrypted, and is dropped once the job has succeeded.
ALTER TABLE lk_jobs ADD COLUMN resource_type text NOT NULL DEFAULT '';
ALTER TABLE lk_jobs ADD COLUMN resource_id text NOT NULL DEFAULT '';
