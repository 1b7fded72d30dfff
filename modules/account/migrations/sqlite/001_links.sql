-- +goose Up
-- address is where the link was sent. A row outlives its link, so that a late
-- click can be told "expired" or "used".
CREATE TABLE lk_links (
    tenant_id  TEXT NOT NULL,
    hash       BLOB NOT NULL,
    user_id    TEXT NOT NULL,
    purpose    TEXT NOT NULL,
    address    TEXT NOT NULL,
    used       BOOLEAN NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, hash),
    FOREIGN KEY (tenant_id, user_id) REFERENCES lk_users ON DELETE CASCADE
);
CREATE INDEX lk_links_user ON lk_links (tenant_id, user_id);

-- hash is the keyed hash of an address and a kind of mail.
CREATE TABLE lk_mail_cooldowns (
    tenant_id  TEXT NOT NULL REFERENCES lk_tenants ON DELETE CASCADE,
    hash       BLOB NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (tenant_id, hash)
);
