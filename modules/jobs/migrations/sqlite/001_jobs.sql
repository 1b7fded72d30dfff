-- +goose Up
-- River schedules a job by its id alone. What it is about stays here, in its tenant.
-- payload is encrypted, and is dropped once the job has succeeded.
CREATE TABLE lk_jobs (
    tenant_id     TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id            TEXT NOT NULL,
    log           TEXT NOT NULL,
    queue         TEXT NOT NULL,
    recipient     TEXT NOT NULL,
    kind          TEXT NOT NULL,
    user_id       TEXT NOT NULL,
    outlives_user BOOLEAN NOT NULL,
    payload       BLOB,
    status        TEXT NOT NULL,
    attempts      INTEGER NOT NULL,
    error         TEXT NOT NULL,
    created_at    DATETIME NOT NULL,
    updated_at    DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CREATE INDEX lk_jobs_log ON lk_jobs (tenant_id, log, id);
CREATE INDEX lk_jobs_user ON lk_jobs (tenant_id, user_id);
