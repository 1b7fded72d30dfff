-- +goose Up
-- The foreign keys delete a patient with their tenant or their account.
CREATE TABLE patients (
    tenant_id text NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    id        text NOT NULL,
    name      text NOT NULL,
    user_id   text,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX patients_user ON patients (tenant_id, user_id);
