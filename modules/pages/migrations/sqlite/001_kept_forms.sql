-- +goose Up
-- A form that waits for its session's re-authentication. Only the browser that sent it has the key to sealed.
CREATE TABLE lk_kept_forms (
    tenant_id  TEXT NOT NULL,
    id         TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    session_id TEXT NOT NULL,
    sealed     BLOB NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_kept_forms_user ON lk_kept_forms (tenant_id, user_id);
