-- +goose Up
-- An identity that was removed from an account does not join it again by its address.
CREATE TABLE lk_oauth_unlinked (
    tenant_id  TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    provider   TEXT NOT NULL,
    subject    TEXT NOT NULL,
    created_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, user_id, provider, subject),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
