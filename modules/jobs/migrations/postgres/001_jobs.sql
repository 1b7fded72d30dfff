-- +goose Up
-- River schedules a job by its id alone. What it is about stays here, in its tenant.
-- payload is encrypted, and is dropped once the job has succeeded.
CREATE TABLE lk_jobs (
    tenant_id     text COLLATE "C" NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id            text COLLATE "C" NOT NULL,
    log           text COLLATE "C" NOT NULL,
    queue         text NOT NULL,
    recipient     text NOT NULL,
    kind          text NOT NULL,
    user_id       text COLLATE "C" NOT NULL,
    outlives_user boolean NOT NULL,
    payload       bytea,
    status        text NOT NULL,
    attempts      integer NOT NULL,
    error         text NOT NULL,
    created_at    timestamptz NOT NULL,
    updated_at    timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CREATE INDEX lk_jobs_log ON lk_jobs (tenant_id, log, id);
CREATE INDEX lk_jobs_user ON lk_jobs (tenant_id, user_id);

ALTER TABLE lk_jobs ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_tenant ON lk_jobs USING (tenant_id = current_setting('latchkey.tenant', true));
